import { app, nativeTheme, type BrowserWindow } from 'electron';
import type { AppEvent, Shell } from '../../shared/contract';
import { languageOf, translator, type Translate } from '../../shared/messages';
import type { Appearance } from '../../shared/preferences';
import { ChosenPaths } from './chosen-paths';
import { closeGuide } from './guide';
import { EVENT } from './ipc-names';
import { installMenu } from './menu';
import { PreferenceFile } from './preference-file';
import { samplePath } from './sample';
import { createWindow } from './window';
import { WorkerClient } from './worker-client';

const DEFAULT_LOCALES = { en: 'en-US', es: 'es-419' };

/** What the main process knows: the window, its worker, the preferences, and the paths that the user chose. */
export class Desk {
  readonly preferences = new PreferenceFile();
  readonly chosen = new ChosenPaths();
  readonly worker = new WorkerClient((event) => this.send(event));
  window: BrowserWindow | undefined;
  hasFile = false;
  hasUnsavedChanges = false;
  /** Paths that arrived before the page could hear of them; null once it can. */
  private waiting: string[] | null = [];

  /** The chosen language, with the system's region where the two agree. */
  get locale(): string {
    const { language: wanted } = this.preferences.values;
    const language = wanted === 'system' ? languageOf(app.getLocale()) : wanted;
    const regional = new RegExp(`^${language}-([A-Z]{2}|419)$`);
    return (
      [app.getSystemLocale(), app.getLocale()].find((locale) => regional.test(locale)) ?? DEFAULT_LOCALES[language]
    );
  }

  get t(): Translate {
    return translator(this.locale, 'window');
  }

  get shell(): Shell {
    const { language, theme, recent, recipes } = this.preferences.values;
    return { language, theme, recent, recipes, locale: this.locale, sample: samplePath() };
  }

  show(): void {
    const { recent, recipes } = this.preferences.values;
    this.chosen.add(...recent.flat(), ...recipes, samplePath(), samplePath('sample-materials.csv'));
    this.refresh();
    this.window = createWindow(this.preferences);
    this.window.on('closed', closeGuide);
    this.window.on('close', (event) => {
      if (!this.hasUnsavedChanges || this.window?.webContents.isCrashed()) return;
      event.preventDefault();
      this.send({ type: 'command', command: 'quit' });
    });
  }

  send(event: AppEvent): void {
    if (this.window && !this.window.isDestroyed()) this.window.webContents.send(EVENT, event);
  }

  open(paths: string[]): void {
    this.chosen.add(...paths);
    if (this.waiting) return void this.waiting.push(...paths);
    if (this.window?.isMinimized()) this.window.restore();
    this.window?.focus();
    if (paths.length) this.send({ type: 'open', paths });
  }

  takeWaitingPaths(): string[] {
    const paths = this.waiting ?? [];
    this.waiting = null;
    return paths;
  }

  setAppearance(appearance: Partial<Appearance>): void {
    this.preferences.update(appearance);
    this.refresh();
  }

  /** Brings the menus and the page in line with the preferences. */
  refresh(): void {
    nativeTheme.themeSource = this.preferences.values.theme;
    installMenu(this);
    this.send({ type: 'shell', shell: this.shell });
  }
}
