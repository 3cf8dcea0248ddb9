import { BrowserWindow } from 'electron';
import { languageOf } from '../../shared/messages';
import { ORIGIN } from './security';

let open: BrowserWindow | undefined;

/** The user guide is built into the app. Its window has no preload script, so it can ask nothing of the main process. */
export function showGuide(locale: string): void {
  if (!open || open.isDestroyed()) {
    open = new BrowserWindow({
      width: 980,
      height: 800,
      webPreferences: { sandbox: true, contextIsolation: true, spellcheck: false },
    });
    open.removeMenu();
  }
  void open.loadURL(`${ORIGIN}/guide-${languageOf(locale)}.html`);
  open.focus();
}

export const closeGuide = (): void => void (open && !open.isDestroyed() && open.close());
