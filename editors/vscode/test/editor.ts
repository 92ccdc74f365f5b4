// Uses the packaged extension in a real VS Code, and leaves screenshots in out/.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { chromium, Page } from 'playwright-core';

const work = fs.mkdtempSync(path.join(os.tmpdir(), 'fxlab-editor-'));
const project = path.join(work, 'my shaders');
const codeServer = [
  path.join(process.env.CODE_SERVER ?? '', 'out/node/entry.js'), '--config', path.join(work, 'config.yaml'),
  '--user-data-dir', path.join(work, 'user'), '--extensions-dir', path.join(work, 'extensions'),
];
const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: work, XDG_CONFIG_HOME: work };

function writeJson(file: string, value: object): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, JSON.stringify(value));
}

// The palette lists the commands that there were when it opened, and closes if it loses the focus.
// Both can go wrong while VS Code is still starting, so it is opened again until the row is there.
async function quickInput(page: Page, text: string, row: string): Promise<void> {
  for (let attempt = 1; ; ++attempt) {
    try {
      await page.keyboard.press('F1');
      await page.locator('.quick-input-box input').fill(text, { timeout: 5000 });
      await page.locator('.quick-input-list .monaco-list-row', { hasText: row }).first().click({ timeout: 5000 });
      return;
    } catch (error) {
      if (attempt === 12) throw error;
      await page.keyboard.press('Escape');
    }
  }
}

async function useExtension(page: Page): Promise<void> {
  const shows = (selector: string, hasText: string) => page.locator(selector, { hasText }).first().waitFor();
  await page.getByRole('treeitem', { name: 'common.hlsli' }).click();
  await shows('.view-line', 'padding');
  await page.getByRole('treeitem', { name: 'light_ps.hlsl' }).dblclick();
  await shows('.view-line', 'TOON');

  await quickInput(page, '>fxlab preview', 'Open Preview to the Side');
  const preview = page.frameLocator('iframe.webview').frameLocator('#active-frame');
  const picture = preview.locator('#picture');
  await picture.waitFor();
  const before = await picture.getAttribute('src');

  await page.locator('.view-line', { hasText: 'float level' }).click();
  await page.keyboard.press('End');
  await page.keyboard.type('\nlevel *= input.');
  await shows('.suggest-widget', 'normal');
  await page.locator('.squiggly-error').first().waitFor({ state: 'attached' });
  await preview.locator('#picture.stale').waitFor();
  await page.screenshot({ path: 'out/completion.png' });
  await page.keyboard.type('position.x % 12 < 9;');
  await preview.locator('#picture:not(.stale)').waitFor();
  assert.notEqual(await picture.getAttribute('src'), before);
  assert.doesNotMatch(fs.readFileSync(path.join(project, 'light_ps.hlsl'), 'utf8'), /% 12/);

  await picture.click();
  await shows('.debug-call-stack', 'main');
  for (const line of ['21:', '22:', '23:']) {
    await page.keyboard.press('F10');
    await shows('.debug-call-stack .line-number', line);
  }
  await shows('.debug-variables', 'level');
  await shows('.view-line', 'light = 0.');
  await page.screenshot({ path: 'out/debugger.png' });
}

async function main(): Promise<void> {
  fs.cpSync('../../tests/editors/project', project, { recursive: true });
  writeJson(path.join(work, 'user/Machine/settings.json'), { 'fxlab.path': process.env.FXLAB });
  writeJson(path.join(work, 'user/User/settings.json'), {
    'files.autoSave': 'off',
    'workbench.colorTheme': 'Default Dark Modern',
    'workbench.startupEditor': 'none',
    'editor.minimap.enabled': false,
    'editor.acceptSuggestionOnCommitCharacter': false,
    'debug.internalConsoleOptions': 'neverOpen',
    'debug.toolBarLocation': 'docked',
  });
  execFileSync('node', [...codeServer, '--install-extension', 'out/fxlab.vsix'], { env });
  const server = spawn('node', [...codeServer, '--bind-addr', '127.0.0.1:0', '--auth', 'none', '--disable-telemetry',
    '--disable-update-check', '--disable-workspace-trust', '--disable-proxy'], { env });
  const address = new Promise<string>((resolve) => server.stdout.on('data', (data) => {
    const match = /listening on (http:\S+)/.exec(String(data));
    if (match?.[1]) resolve(match[1]);
  }));
  const browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
  const page = await browser.newPage({ viewport: { width: 1500, height: 640 } });
  try {
    page.setDefaultTimeout(60_000);
    await page.goto(`${await address}?folder=${encodeURIComponent(project)}`);
    await useExtension(page);
    console.log('VS Code: ok');
  } catch (error) {
    await page.screenshot({ path: 'out/failure.png' });
    throw error;
  } finally {
    await browser.close();
    server.kill();
    await once(server, 'exit');
    fs.rmSync(work, { recursive: true, force: true, maxRetries: 5 });
  }
}

void main();
