import { join } from 'node:path';
import { BrowserWindow, nativeTheme, screen } from 'electron';
import type { PreferenceFile } from './preference-file';
import { PAGE_FOLDER, PAGE_URL } from './security';

export function createWindow(preferences: PreferenceFile): BrowserWindow {
  const { width, height, maximized } = preferences.values.window;
  const room = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    width: Math.min(Math.round(width), room.width),
    height: Math.min(Math.round(height), room.height),
    minWidth: 1024,
    minHeight: 600,
    title: 'Tamiz',
    icon: join(PAGE_FOLDER, 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#141817' : '#f6f6f3',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (maximized) window.maximize();
  window.on('close', () => {
    const bounds = window.getNormalBounds();
    preferences.update({ window: { width: bounds.width, height: bounds.height, maximized: window.isMaximized() } });
  });
  void window.loadURL(PAGE_URL);
  return window;
}
