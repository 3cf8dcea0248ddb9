import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import { english } from '../../shared/messages';

export const launcher = (): { executable: string; args: string[] } => JSON.parse(process.env.TAMIZ_LAUNCHER ?? 'null');

/** The real app, with a home of its own under `folder`. */
export class App {
  /** What the page logged as errors. */
  readonly errors: string[] = [];

  private constructor(
    readonly electron: ElectronApplication,
    readonly page: Page,
    readonly folder: string,
  ) {
    page.setDefaultTimeout(30_000);
    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
  }

  static settings(folder: string, language = 'en_US') {
    for (const name of ['Documents', 'temp', '.config']) mkdirSync(join(folder, name), { recursive: true });
    writeFileSync(join(folder, '.config', 'user-dirs.dirs'), 'XDG_DOCUMENTS_DIR="$HOME/Documents"\n');
    const [temp, locale] = [join(folder, 'temp'), `${language}.UTF-8`];
    return {
      args: [
        ...launcher().args,
        `--user-data-dir=${join(folder, 'user-data')}`,
        // Another test's window may cover this one.
        '--disable-backgrounding-occluded-windows',
        `--lang=${language.replace('_', '-')}`,
      ],
      env: {
        ...(process.env as Record<string, string>),
        HOME: folder,
        XDG_CONFIG_HOME: join(folder, '.config'),
        TMPDIR: temp,
        TEMP: temp,
        LANGUAGE: language,
        LANG: locale,
        LC_ALL: '',
      },
    };
  }

  static async launch(folder: string, paths: string[] = [], language?: string) {
    const { args, env } = App.settings(folder, language);
    const electron = await _electron.launch({
      executablePath: launcher().executable,
      args: [...args, ...paths],
      env,
      colorScheme: null,
    });
    await electron.evaluate(({ app }, path) => app.setPath('documents', path), join(folder, 'Documents'));
    return new App(electron, await electron.firstWindow(), folder);
  }

  /** A native dialog is out of Playwright's reach, so its answer is given here. */
  choose(...paths: string[]) {
    return this.electron.evaluate(({ dialog }, filePaths) => {
      dialog.showOpenDialog = async () => ({ canceled: !filePaths.length, filePaths });
      dialog.showSaveDialog = async () => ({ canceled: !filePaths.length, filePath: filePaths[0] ?? '' });
    }, paths);
  }

  menu(id: string) {
    return this.electron.evaluate(
      ({ Menu }, item) => void Menu.getApplicationMenu()!.getMenuItemById(item)!.click(),
      id,
    );
  }

  async open(...paths: string[]) {
    await this.page.getByRole('main').waitFor();
    await this.choose(...paths);
    await this.menu('open');
  }

  async drop(...files: string[]) {
    await this.page.getByRole('main').waitFor();
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
      await session.send('Input.dispatchDragEvent', {
        type,
        x: 300,
        y: 300,
        data: { items: [], files, dragOperationsMask: 1 },
      });
  }

  /** Of the page alone, so that the screen need not be that large. */
  resize(width: number, height: number) {
    return this.page.setViewportSize({ width, height });
  }

  clipboard() {
    return this.electron.evaluate(({ clipboard }) => clipboard.readText());
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  tab(name: string) {
    return this.page.getByRole('tab', { name: new RegExp(`^${name}`) }).click();
  }

  /** To the open file, or to its folder. */
  place(name: 'file' | 'folder') {
    return this.page
      .locator('.places button')
      .nth(Number(name === 'folder'))
      .click();
  }

  /** Read, rejected, filtered out, to export. */
  get flow() {
    return this.page.locator('.step strong');
  }

  /** The table's rows, without its header. */
  get rows() {
    return this.page.locator('[role=row][aria-selected]');
  }

  async saveView(name: string, t = english) {
    await this.choose(join(this.folder, name));
    await this.button(t('rows_save')).click();
    await this.page
      .getByRole('menuitem', { name: t(name.endsWith('.csv') ? 'rows_save_csv' : 'rows_save_xlsx') })
      .click();
    await this.page.getByText(t('saved', { path: name })).waitFor();
  }

  async startExport(output: string) {
    await this.button('Export…').click();
    await this.choose(output);
    await this.page.getByRole('dialog').getByRole('button', { name: 'Choose…' }).click();
    await this.page.getByRole('dialog').getByText(output, { exact: true }).waitFor();
  }

  async exportTo(output: string) {
    await this.startExport(output);
    await this.finishExport();
  }

  /** In the export dialog. */
  async finishExport(button: string | RegExp = /^Export [\d,]+ rows?$/) {
    await this.button(button).click();
    await this.page.getByRole('heading', { name: 'Export finished' }).waitFor();
    await this.page.keyboard.press('Escape');
  }

  /** Must come before anything starts the worker. */
  watchWorker() {
    return this.electron.evaluate(() => void process.once('worker', (worker) => Object.assign(globalThis, { worker })));
  }

  killWorker() {
    return this.electron.evaluate(() => (globalThis as unknown as { worker: Worker }).worker.terminate());
  }

  /** As the window's close button does. */
  closeWindow() {
    return this.electron.evaluate(
      ({ BrowserWindow }) => void setTimeout(() => BrowserWindow.getAllWindows()[0]!.close()),
    );
  }

  /** Ends the app, whatever is unsaved. */
  async stop() {
    await this.electron
      .evaluate(({ BrowserWindow }) =>
        BrowserWindow.getAllWindows().forEach((window) => window.removeAllListeners('close')),
      )
      .catch(() => undefined);
    await this.electron.close();
  }
}
