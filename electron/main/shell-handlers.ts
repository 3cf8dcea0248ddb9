import { statSync } from 'node:fs';
import { basename, parse } from 'node:path';
import { app, clipboard, shell } from 'electron';
import type { Handlers, ShellChannel } from '../../shared/contract';
import type { Recipe } from '../../shared/settings/schema';
import { standingPart } from '../../shared/settings/standing';
import type { Desk } from './desk';
import { askForFolder, askToOpen, askToSave } from './dialogs';
import { folderHandlers } from './folder-handlers';
import { copyOut, samplePath } from './sample';

const MOST_RECENT = 8;

const nameAfterInput = (recipe: Recipe, ending: string): string =>
  `${parse(recipe.paths?.input?.[0] ?? 'tamiz').name}${ending}`;

function sync(desk: Desk, recipe: Recipe, unsaved: boolean): void {
  const inputs = recipe.paths?.input ?? [];
  const { recent } = desk.preferences.values;
  const isLatest = (entry: string[] | undefined): boolean => entry?.join('\0') === inputs.join('\0');
  const isNewFile = inputs.length > 0 && !isLatest(recent[0]) && !inputs.includes(samplePath());
  const needsRefresh = isNewFile || desk.hasFile !== inputs.length > 0;
  if (isNewFile)
    desk.preferences.update({ recent: [inputs, ...recent.filter((entry) => !isLatest(entry))].slice(0, MOST_RECENT) });
  desk.hasFile = inputs.length > 0;
  desk.hasUnsavedChanges = unsaved;
  desk.window?.setDocumentEdited(unsaved);
  if (needsRefresh) desk.refresh();
}

function rememberRecipe(desk: Desk, path: string): void {
  const others = desk.preferences.values.recipes.filter((other) => other !== path);
  desk.preferences.update({ recipes: [path, ...others].slice(0, MOST_RECENT) });
  desk.refresh();
}

/** The answer of a channel that has nothing to say. */
const done: (effect: unknown) => null = () => null;

export function shellHandlers(desk: Desk): Handlers<ShellChannel> {
  const { preferences, worker, chosen } = desk;
  const savedRecipes = new Set<string | null>();
  const recipeFilters = (): Electron.FileFilter[] => [{ name: desk.t('filter_recipes'), extensions: ['yaml', 'yml'] }];
  const tableFilters = (): Electron.FileFilter[] => [
    {
      name: desk.t('filter_deliveries'),
      extensions: ['csv', 'tsv', 'txt', 'xlsx', 'xlsm', 'xlsb', 'xls', 'ods', 'gz', 'zip'],
    },
    { name: desk.t('filter_all'), extensions: ['*'] },
  ];
  return {
    ...folderHandlers(desk),
    start() {
      const { recipe, isRecipeAnswered } = preferences.values;
      const remembered = isRecipeAnswered ? {} : standingPart(recipe);
      chosen.addFrom(remembered);
      return { shell: desk.shell, remembered, paths: desk.takeWaitingPaths() };
    },
    answerRemembered: () => done(preferences.update({ isRecipeAnswered: true })),
    setAppearance: ({ appearance }) => done(desk.setAppearance(appearance)),
    sync: ({ recipe, unsaved }) => done(sync(desk, recipe, unsaved)),
    chooseInputs({ kind }) {
      if (kind === 'sample') return [copyOut('sample.csv')];
      return askToOpen(
        desk,
        'input',
        kind === 'folder'
          ? { properties: ['openDirectory'] }
          : { properties: ['openFile', 'multiSelections'], filters: tableFilters() },
      );
    },
    async chooseList({ kind }) {
      if (kind === 'sample') return copyOut('sample-materials.csv');
      return (await askToOpen(desk, 'list', { properties: ['openFile'], filters: tableFilters() }))?.[0] ?? null;
    },
    chooseOutput: ({ current }) =>
      askForFolder(desk, 'output', { title: desk.t('output_folder'), defaultPath: current }),
    async openRecipe({ path: given }) {
      const path =
        given ?? (await askToOpen(desk, 'recipe', { properties: ['openFile'], filters: recipeFilters() }))?.[0];
      if (!path) return null;
      const opened = await worker.ask('readRecipe', { path });
      chosen.addFrom(opened.recipe);
      rememberRecipe(desk, path);
      return { ...opened, path };
    },
    async saveRecipe({ recipe, path: given }) {
      // A file from elsewhere would lose its comments and references, so replacing it goes through the dialog.
      const known = savedRecipes.has(given) ? given : null;
      const path =
        known ??
        (await askToSave(desk, 'recipe', {
          defaultPath: given ?? nameAfterInput(recipe, '.yaml'),
          filters: recipeFilters(),
        }));
      if (!path) return null;
      savedRecipes.add(await worker.ask('writeRecipe', { recipe, path }));
      rememberRecipe(desk, path);
      return path;
    },
    async saveView({ recipe, view, columns, format }) {
      const ending = ` - ${desk.t(view.by ? 'totals_title' : `tab_${view.kind}`)}.${format}`;
      const defaultPath = view.isStored
        ? basename(recipe.paths?.output ?? '') + ending
        : nameAfterInput(recipe, ending);
      const path = await askToSave(desk, 'result', {
        defaultPath,
        filters: [{ name: format.toUpperCase(), extensions: [format] }],
      });
      return path && worker.ask('writeView', { recipe, view, columns, path, locale: desk.locale });
    },
    async saveReport({ recipe }) {
      const path = await askToSave(desk, 'result', {
        defaultPath: nameAfterInput(recipe, '.html'),
        filters: [{ name: 'HTML', extensions: ['html'] }],
      });
      return path && worker.ask('writeReport', { recipe, path, locale: desk.locale });
    },
    async saveSparkJob({ recipe }) {
      const path = await askForFolder(desk, 'result', { title: desk.t('command_spark_job') });
      const job = path && (await worker.ask('writeSparkJob', { recipe, path }));
      chosen.add(job);
      return job;
    },
    showInFolder({ path }) {
      // Opening a file or a macOS bundle would run it.
      const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() && process.platform !== 'darwin';
      return done(isFolder ? shell.openPath(path) : shell.showItemInFolder(path));
    },
    copyText: async ({ text }) => done(await clipboard.writeText(text)),
    withdraw: ({ ticket }) => done(worker.withdraw(ticket)),
    cancel: () => done(worker.cancel()),
    quit() {
      desk.hasUnsavedChanges = false;
      return done(app.quit());
    },
  };
}
