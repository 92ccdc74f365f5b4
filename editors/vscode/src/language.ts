import * as vscode from 'vscode';
import { LanguageClient, Range } from 'vscode-languageclient/node';
import { program, shaderSettings } from './settings';

/** Runs the language server, and greys the lines that it says an #if leaves out. */
export class Language {
  private client?: LanguageClient;
  private readonly inactive = new Map<string, vscode.Range[]>();
  private readonly dimmed = vscode.window.createTextEditorDecorationType({ opacity: '0.45' });

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.dimmed,
      vscode.window.onDidChangeVisibleTextEditors(() => { this.dim(); }),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.inactive.delete(uri.toString())),
    );
  }

  async restart(): Promise<void> {
    await this.stop();
    const client = new LanguageClient(
      'fxlab',
      { command: program(), args: ['lsp'], options: { cwd: this.context.extensionPath } },
      {
        documentSelector: [
          { language: 'hlsl', scheme: 'file' },
          { language: 'hlsl', scheme: 'untitled' },
          { pattern: '**/*.toml', scheme: 'file' },
        ],
        initializationOptions: shaderSettings,
        middleware: {
          // The server's one command gives C++ to be copied.
          executeCommand: async (_command, args) => {
            await vscode.env.clipboard.writeText(String(args[0]));
            vscode.window.setStatusBarMessage('Copied the C++ struct', 3000);
          },
        },
      },
    );
    client.registerFeature({
      fillClientCapabilities: (capabilities) => { capabilities.experimental = { inactiveRegions: true }; },
      initialize: () => undefined,
      getState: () => ({ kind: 'static' }),
      clear: () => undefined,
    });
    client.onNotification('fxlab/inactiveRegions', ({ uri, ranges }: { uri: string; ranges: Range[] }) => {
      this.inactive.set(uri, ranges.map((range) => client.protocol2CodeConverter.asRange(range)));
      this.dim();
    });
    try {
      await client.start();
      this.client = client;
    } catch {
      void vscode.window.showErrorMessage(`Cannot run '${program()}'. Put it on the PATH, or set fxlab.path.`);
    }
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose();
  }

  async sendSettings(): Promise<void> {
    await this.client?.sendNotification('workspace/didChangeConfiguration', { settings: { fxlab: shaderSettings() } });
  }

  isInactive(document: vscode.TextDocument, line: number): boolean {
    const ranges = this.inactive.get(document.uri.toString()) ?? [];
    return ranges.some(({ start, end }) => start.line <= line && line <= end.line);
  }

  private dim(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.dimmed, this.inactive.get(editor.document.uri.toString()) ?? []);
    }
  }
}
