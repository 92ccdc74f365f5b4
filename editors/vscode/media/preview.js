const host = acquireVsCodeApi();
const [picture, time, hint, messages] = ['picture', 'time', 'hint', 'messages'].map((id) => document.getElementById(id));

function pixelOf(event) {
  const within = (share, size) => Math.min(Math.max(Math.floor(share * size), 0), size - 1);
  return [
    within(event.offsetX / picture.clientWidth, picture.naturalWidth),
    within(event.offsetY / picture.clientHeight, picture.naturalHeight),
  ];
}

// After an error the last good picture stays, dimmed.
window.addEventListener('message', ({ data }) => {
  messages.textContent = data.text;
  picture.classList.toggle('stale', !data.image);
  if (data.image) {
    picture.src = `data:image/png;base64,${data.image}`;
    picture.hidden = false;
  }
});
picture.addEventListener('mousemove', (event) => { hint.textContent = `Click to debug pixel ${pixelOf(event).join(', ')}`; });
picture.addEventListener('click', (event) => host.postMessage({ kind: 'debug', pixel: pixelOf(event) }));
time.addEventListener('input', () => host.postMessage({ kind: 'time', time: time.value === '' ? null : time.valueAsNumber }));
host.postMessage({ kind: 'ready' });
