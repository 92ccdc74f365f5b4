import * as path from 'node:path';
import * as vscode from 'vscode';

export interface ShaderSettings {
  defines: Record<string, string | number | boolean>;
  includeFolders: string[];
}

function inWorkspace(file: string): string {
  return path.resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? '', file);
}

/**
 * The program to run. Until a workspace is trusted, VS Code leaves its `fxlab.path` out, and a
 * relative path is not looked up in it. Start the program outside the workspace, since Windows
 * looks for a bare name in the working folder first.
 */
export function program(): string {
  const name = vscode.workspace.getConfiguration('fxlab').get('path', 'fxlab');
  return vscode.workspace.isTrusted && path.basename(name) !== name ? inWorkspace(name) : name;
}

export function shaderSettings(): ShaderSettings {
  const settings = vscode.workspace.getConfiguration('fxlab');
  return {
    defines: settings.get('defines', {}),
    includeFolders: settings.get<string[]>('includeFolders', []).map(inWorkspace),
  };
}

/** The same as options of the command line. */
export function shaderOptions(): string[] {
  const { defines, includeFolders } = shaderSettings();
  return [
    ...Object.entries(defines)
      .filter(([, value]) => value !== false)
      .flatMap(([name, value]) => ['-D', value === true ? name : `${name}=${String(value)}`]),
    ...includeFolders.flatMap((folder) => ['-I', folder]),
  ];
}
