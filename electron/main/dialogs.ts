// Native dialogs. Left to itself Electron opens each in Downloads, so every purpose remembers its folder.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { app, dialog, type BrowserWindow, type OpenDialogOptions, type SaveDialogOptions } from 'electron';
import type { Desk } from './desk';

type Purpose = 'input' | 'list' | 'recipe' | 'output' | 'result';

function parentOf({ window }: Desk): BrowserWindow {
  if (!window) throw new Error('A dialog needs the window');
  return window;
}

/** `proposed` is a name in the purpose's folder, or a whole path. */
function startFor({ preferences }: Desk, purpose: Purpose, proposed = ''): string {
  const { folders } = preferences.values;
  const known = [folders[purpose], folders.input].find((folder) => folder && existsSync(folder));
  return resolve(known ?? app.getPath('documents'), proposed);
}

function take({ chosen, preferences }: Desk, purpose: Purpose, paths: string[]): void {
  chosen.add(...paths);
  preferences.update({ folders: { ...preferences.values.folders, [purpose]: dirname(paths[0] ?? '') } });
}

export async function askToOpen(desk: Desk, purpose: Purpose, options: OpenDialogOptions): Promise<string[] | null> {
  const defaultPath = startFor(desk, purpose, options.defaultPath);
  const { canceled, filePaths } = await dialog.showOpenDialog(parentOf(desk), { ...options, defaultPath });
  if (canceled || !filePaths.length) return null;
  take(desk, purpose, filePaths);
  return filePaths;
}

export async function askForFolder(desk: Desk, purpose: Purpose, options: OpenDialogOptions): Promise<string | null> {
  return (
    (await askToOpen(desk, purpose, { ...options, properties: ['openDirectory', 'createDirectory'] }))?.[0] ?? null
  );
}

export async function askToSave(desk: Desk, purpose: Purpose, options: SaveDialogOptions): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(parentOf(desk), {
    ...options,
    defaultPath: startFor(desk, purpose, options.defaultPath),
    properties: ['showOverwriteConfirmation', 'createDirectory'],
  });
  if (canceled || !filePath) return null;
  take(desk, purpose, [filePath]);
  return filePath;
}
