import * as vscode from 'vscode';
import { registerDebugger } from './debugging';
import { Language } from './language';
import { Preview } from './preview';

let language: Language | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  language = new Language(context);
  registerDebugger(context, language);
  context.subscriptions.push(
    vscode.commands.registerCommand('fxlab.preview', () => {
      const editor = vscode.window.activeTextEditor;
      if (!vscode.workspace.isTrusted) {
        void vscode.window.showErrorMessage('Trust the workspace to run its shaders.');
      } else if (editor?.document.uri.scheme === 'file') {
        new Preview(context, editor.document.fileName, editor.viewColumn);
      } else {
        void vscode.window.showErrorMessage('Open a shader or a scene that has been saved.');
      }
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => language?.restart()),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration('fxlab.path')) await language?.restart();
      else if (event.affectsConfiguration('fxlab')) await language?.sendSettings();
    }),
  );
  await language.restart();
}

export async function deactivate(): Promise<void> {
  await language?.stop();
}
