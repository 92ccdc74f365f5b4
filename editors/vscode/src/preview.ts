import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { program, shaderOptions } from './settings';

const typingPause = 150; // Milliseconds.

/** What media/preview.js sends. */
type Message = { kind: 'ready' } | { kind: 'time'; time: number | null } | { kind: 'debug'; pixel: [number, number] };

function unsavedShaders(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(
    (each) => each.isDirty && each.languageId === 'hlsl' && fs.existsSync(each.fileName));
}

function previewSize(): number[] {
  return vscode.workspace.getConfiguration('fxlab').get('previewSize', [640, 360]);
}

/** The scene beside a file if that is for it, and otherwise the file itself. */
function inputFor(file: string): string {
  const scene = path.join(path.dirname(file), 'scene.toml');
  const isInclude = /\.(hlsli|fxh)$/i.test(file);
  const isForIt = fs.existsSync(scene) && (isInclude || fs.readFileSync(scene, 'utf8').includes(path.basename(file)));
  return isForIt ? scene : file;
}

/** A panel that shows `fxlab render` of the text as it is in the editor. */
export class Preview {
  private readonly input: string;
  private readonly panel: vscode.WebviewPanel;
  private readonly folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fxlab-'));
  private time: number | null = null;
  private timer?: NodeJS.Timeout;
  private rendering = Promise.resolve();
  private isStale = false;
  private isClosed = false;

  constructor(private readonly context: vscode.ExtensionContext, file: string, private readonly column?: vscode.ViewColumn) {
    this.input = inputFor(file);
    const media = vscode.Uri.joinPath(context.extensionUri, 'media');
    this.panel = vscode.window.createWebviewPanel(
      'fxlab.preview', `Preview ${path.basename(this.input)}`,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [media], retainContextWhenHidden: true });
    const webview = this.panel.webview;
    webview.html = fs.readFileSync(path.join(media.fsPath, 'preview.html'), 'utf8')
      .replaceAll('%SOURCE%', webview.cspSource)
      .replaceAll('%MEDIA%', webview.asWebviewUri(media).toString());

    const listeners = [
      webview.onDidReceiveMessage((message: Message) => this.receive(message)),
      vscode.workspace.onDidChangeTextDocument(({ document }) => { if (document.languageId === 'hlsl') this.refresh(); }),
      vscode.workspace.onDidSaveTextDocument(() => { this.refresh(); }),
      vscode.workspace.onDidChangeConfiguration((event) => { if (event.affectsConfiguration('fxlab')) this.refresh(); }),
    ];
    this.panel.onDidDispose(() => {
      this.isClosed = true;
      clearTimeout(this.timer);
      vscode.Disposable.from(...listeners).dispose();
      void this.rendering.then(() => { fs.rmSync(this.folder, { recursive: true, force: true }); });
    });
  }

  private async receive(message: Message): Promise<void> {
    if (message.kind !== 'debug') {
      this.time = message.kind === 'time' ? message.time : this.time;
      this.refresh();
      return;
    }
    await Promise.all(unsavedShaders().map((document) => document.save()));
    // The debugger opens files in the active column, which should not be the preview's.
    const editor = vscode.window.visibleTextEditors.find(({ viewColumn }) => viewColumn === this.column);
    if (editor) await vscode.window.showTextDocument(editor.document, this.column);
    if (vscode.debug.activeDebugSession?.type === 'fxlab') await vscode.debug.stopDebugging(vscode.debug.activeDebugSession);
    await vscode.debug.startDebugging(undefined, {
      type: 'fxlab', request: 'launch', name: `Pixel ${message.pixel.join(', ')}`, stopOnEntry: true,
      inputs: [this.input], pixel: message.pixel, size: previewSize(), time: this.time ?? undefined,
    });
  }

  /** One render runs at a time, and at most one waits. */
  private refresh(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (this.isStale) return;
      this.isStale = true;
      this.rendering = this.rendering.then(() => this.render()).catch((error: unknown) => {
        void vscode.window.showErrorMessage(`fxlab preview: ${String(error)}`);
      });
    }, typingPause);
  }

  private async render(): Promise<void> {
    this.isStale = false;
    const output = path.join(this.folder, 'preview.png');
    const args = ['render', this.input, '-o', output, '--size', previewSize().join('x'), ...shaderOptions()];
    if (this.time !== null) args.push(`--time=${this.time}`);
    unsavedShaders().forEach((document, index) => {
      const copy = path.join(this.folder, `${index}.hlsl`);
      fs.writeFileSync(copy, document.getText());
      args.push('--unsaved', `${document.fileName}=${copy}`);
    });
    const result = await new Promise((resolve) => {
      execFile(program(), args, { cwd: this.context.extensionPath }, (error, stdout, stderr) => {
        const text = (stderr + stdout || (error?.message ?? '')).replaceAll(path.dirname(this.input) + path.sep, '');
        resolve({ text, image: error ? null : fs.readFileSync(output, 'base64') });
      });
    });
    if (!this.isClosed) await this.panel.webview.postMessage(result);
  }
}
