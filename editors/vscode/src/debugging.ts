import * as path from 'node:path';
import * as vscode from 'vscode';
import { Language } from './language';
import { program, shaderSettings } from './settings';

/** A name that is assigned to, or one that follows its type in a list of parameters. */
const variable = /(?<![.\w])[a-z_]\w*(?=[.\w]*\s*[-+*/]?=[^=])|(?<=\w\s+)[a-z_]\w*(?=\s*[,:)])/gi;

/** Shows each variable of the function that has stopped, at the last line before the stop that sets it. */
async function inlineValues(language: Language, document: vscode.TextDocument, stop: vscode.Position): Promise<vscode.InlineValue[]> {
  const symbols = await vscode.commands.executeCommand<vscode.DocumentSymbol[] | undefined>(
    'vscode.executeDocumentSymbolProvider', document.uri);
  const first = symbols?.find(({ range }) => range.contains(stop))?.range.start ?? stop;
  const values = new Map<string, vscode.InlineValue>();
  for (let line = first.line; line < stop.line; ++line) {
    const code = language.isInactive(document, line) ? '' : document.lineAt(line).text.replace(/\/\/.*/, '');
    for (const { 0: name, index } of code.matchAll(variable)) {
      values.set(name, new vscode.InlineValueVariableLookup(new vscode.Range(line, index, line, index + name.length)));
    }
  }
  return [...values.values()];
}

export function registerDebugger(context: vscode.ExtensionContext, language: Language): void {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory('fxlab', {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(program(), ['dap'], { cwd: context.extensionPath }),
    }),
    vscode.debug.registerDebugConfigurationProvider('fxlab', {
      resolveDebugConfigurationWithSubstitutedVariables: (folder, configuration) => {
        const inputs = (configuration.inputs ?? []) as string[];
        return {
          ...shaderSettings(),
          ...configuration,
          inputs: inputs.map((input) => path.resolve(folder?.uri.fsPath ?? '', input)),
        };
      },
    }),
    vscode.languages.registerInlineValuesProvider('hlsl', {
      provideInlineValues: (document, _visible, { stoppedLocation }) => inlineValues(language, document, stoppedLocation.start),
    }),
  );
}
