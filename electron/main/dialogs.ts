import { dialog, type BrowserWindow, type OpenDialogOptions, type SaveDialogOptions } from 'electron';
import type { Desk } from './desk';

function parentOf({ window }: Desk): BrowserWindow {
  if (!window) throw new Error('A dialog needs the window');
  return window;
}

export async function askToOpen(desk: Desk, options: OpenDialogOptions): Promise<string[] | null> {
  const { canceled, filePaths } = await dialog.showOpenDialog(parentOf(desk), options);
  if (canceled || !filePaths.length) return null;
  desk.chosen.add(...filePaths);
  return filePaths;
}

export async function askForFolder(desk: Desk, options: OpenDialogOptions): Promise<string | null> {
  return (await askToOpen(desk, { ...options, properties: ['openDirectory', 'createDirectory'] }))?.[0] ?? null;
}

export async function askToSave(desk: Desk, options: SaveDialogOptions): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(parentOf(desk), {
    ...options,
    properties: ['showOverwriteConfirmation', 'createDirectory'],
  });
  if (canceled || !filePath) return null;
  desk.chosen.add(filePath);
  return filePath;
}
