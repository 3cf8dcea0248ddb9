// Opening and closing. A file starts from its folder's standing settings, or from a recipe that the user opens with it.
import type { Opened } from '../../shared/contract';
import type { Folder } from '../../shared/results';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import {
  movingPart,
  oneFilePart,
  standingPart,
  withoutOneFilePart,
  withStanding,
} from '../../shared/settings/standing';
import { ask } from './bridge';
import { fileNameOf, useLocale } from './locale';
import { folderOrigin, originOf, recipeOrigin } from './origins';
import { showFile, showFolder } from './places';
import { folderOffer, moveTo, NO_FILE, useEditor, without, type Editor, type Offer } from './recipe';
import { rememberedOffers } from './remembered';
import { mayDiscard } from './saving';
import { complain, FIRST_SCREEN, tell, useScreen, type ReturnedSheet } from './screen';

/** Among more files than this, none is looked into for being a saved view. */
const FEW_FILES = 5;

const isRecipe = (path: string): boolean => /\.ya?ml$/i.test(path);

const isTheSample = (input: readonly string[]): boolean => input.includes(useLocale.getState().sample);

type Start = Partial<Editor> & { recipe: Recipe; folder: Folder };

/** Forgets the open file with all its settings. `input` is the next, for the window to name meanwhile. */
async function clear(input?: string[]): Promise<void> {
  useEditor.setState(({ reading }) => ({
    ...NO_FILE,
    recipe: input ? { paths: { input } } : {},
    reading: reading + 1,
  }));
  useScreen.setState(FIRST_SCREEN);
  await ask('closeFile', {});
}

/** Every way to open a file goes through here. `prepare` runs once the old one is closed. */
async function start(input: string[], prepare: () => Promise<Start>): Promise<boolean> {
  const clearing = clear(input);
  const { reading } = useEditor.getState();
  // The user may open another file while a slow folder is read.
  const isCurrent = (): boolean => useEditor.getState().reading === reading;
  let isOpen = false;
  try {
    const { folder, ...state } = await clearing.then(prepare);
    isOpen = isCurrent() && (await moveTo({ given: state.recipe, ...state }, folder));
    return isOpen;
  } finally {
    if (!isOpen && isCurrent()) useEditor.setState(NO_FILE);
  }
}

/** The open file's folder is also the next one's, unless it is the sample's or has just lost its only export. */
function currentOutput(): string | undefined {
  const { accepted, isSample } = useEditor.getState();
  return isSample || accepted?.folder.state === 'undone' ? undefined : accepted?.folder.path;
}

/** The recipe of the open file, for the next. */
function recipeOffers({ origins, recipePath, isSample }: Editor): Offer[] {
  const origin = origins.findLast(({ file }) => file === recipePath);
  if (!origin?.file || isSample || origins.at(-1) !== origin) return [];
  const title: Offer['title'] = { code: 'offer_recipe', params: { name: fileNameOf(origin.file) } };
  return [{ title, origin, apply: (recipe) => withStanding(recipe, standingPart(origin.recipe)) }];
}

interface FileOptions {
  output?: string | undefined;
  isSample?: boolean;
  /** Settings for this one file. */
  own?: Recipe;
}

/** Where the input is an output folder, its rows bring their settings along. */
async function movingSettings(input: string[]): Promise<Recipe> {
  if (input.length > 1 || !(await ask('isFolderInput', { recipe: { paths: { input } } }))) return {};
  const from = await ask('findFolder', { recipe: { paths: { output: input[0] } }, kind: null, isSample: false });
  return movingPart(from.standing);
}

function startFromFolder(
  input: string[],
  { output, isSample = isTheSample(input), own = {} }: FileOptions,
): Promise<boolean> {
  const offers = isSample ? [] : [...recipeOffers(useEditor.getState()), ...rememberedOffers()];
  const kind = useEditor.getState().isSample && isSample ? useEditor.getState().accepted?.description.folderKind : null;
  return start(input, async () => {
    const folder = await ask('findFolder', { recipe: { paths: { input, output } }, kind: kind ?? null, isSample });
    const recipe = merge(folder.latest ? folder.standing : await movingSettings(input), { ...own, paths: { input } });
    return { recipe, folder, isSample, offers, origins: [folderOrigin(folder)] };
  });
}

async function startFromRecipe(
  opened: Opened,
  input: string[],
  output = opened.recipe.paths?.output,
): Promise<boolean> {
  const { paths } = opened.recipe;
  // A sheet corrects only the input that it was made from.
  const isOwnInput = !paths?.input || paths.input.join('\0') === input.join('\0');
  const recipe: Recipe = {
    ...opened.recipe,
    paths: { input, ...(isOwnInput && paths?.mended && { mended: paths.mended }) },
  };
  const [isSample, { accepted }] = [isTheSample(input), useEditor.getState()];
  const current = currentOutput();
  const isOpen = await start(input, async () => {
    const { folderKind: kind } = await ask('describe', { recipe });
    const wanted = output ?? (accepted?.description.folderKind === kind ? current : undefined);
    const folder = await ask('findFolder', { recipe: { paths: { input, output: wanted } }, kind, isSample });
    const [origins, offers] = [[recipeOrigin(opened.path, recipe)], folder.latest ? [folderOffer(folder)] : []];
    return { recipe, folder, isSample, offers, origins, recipePath: opened.path };
  });
  const [notice] = opened.notices;
  if (isOpen && notice) complain(notice);
  else if (isOpen) tell({ code: 'recipe_opened', params: { name: fileNameOf(opened.path) } });
  return isOpen;
}

export async function openInputs(input: string[], output?: string): Promise<boolean> {
  if (!(await mayDiscard())) return false;
  const { waiting } = useEditor.getState();
  if (waiting && !isTheSample(input)) return startFromRecipe(waiting, input, output);
  return startFromFolder(input, { output: output ?? currentOutput() });
}

/** Opens a saved view whose original is gone, to export its rows beside the stored ones. */
export async function openOwnRows({ path, output = currentOutput() }: ReturnedSheet): Promise<void> {
  if (!(await mayDiscard())) return;
  const { isSample } = useEditor.getState();
  if (await startFromFolder([path], { output, isSample, own: { output: { existing: 'update' } } }))
    useScreen.setState({ isExporting: true });
}

/** It goes to the files that come with it, or else to the open one. Only without either does it open its own input. */
export async function openRecipe(path: string | null, inputs: string[] = []): Promise<void> {
  const opened = (await mayDiscard()) && (await ask('openRecipe', { path }));
  if (!opened) return;
  const { recipe, isSample } = useEditor.getState();
  const [open, own] = [recipe.paths?.input, opened.recipe.paths?.input];
  // The sample is no file of the user's to keep.
  const input = [inputs, ...(isSample ? [own, open] : [open, own])].find((paths) => paths?.length);
  if (input) await startFromRecipe(opened, input);
  else {
    useEditor.setState({ waiting: opened });
    showFile();
  }
}

async function savedViewAmong(paths: string[]): Promise<ReturnedSheet | null> {
  for (const path of paths.length <= FEW_FILES ? paths : []) {
    const origin = await ask('originals', { path });
    if (origin) return { path, ...origin };
  }
  return null;
}

/** What was dropped or passed as arguments. Unlike a folder that is chosen as input, an output folder is then shown. */
export async function openGiven(paths: string[]): Promise<void> {
  const [only, other] = paths;
  if (only && !other && (await ask('isOutputFolder', { path: only }))) showFolder(only);
  else await openPaths(paths);
}

/** Input files, a recipe, a mended sheet, or several of those. */
export async function openPaths(paths: string[], output?: string): Promise<boolean> {
  const [recipe, tables] = [paths.find(isRecipe), paths.filter((path) => !isRecipe(path))];
  const sheet = await savedViewAmong(tables);
  const inputs = tables.filter((path) => path !== sheet?.path);
  if (recipe) await openRecipe(recipe, inputs);
  const isOpen = !recipe && inputs.length > 0 && (await openInputs(inputs, output));
  const lastSeen = sheet?.isFromFolder ? useScreen.getState().folder?.path : undefined;
  if (sheet) useScreen.setState({ place: 'file', sheet: { ...sheet, output: output ?? lastSeen } });
  return isOpen;
}

export async function chooseInputs(kind: 'files' | 'folder' | 'sample', output?: string): Promise<void> {
  const paths = await ask('chooseInputs', { kind });
  if (paths) await openPaths(paths, output);
}

/** Opens a folder's stored rows as the input, to export them to another in any profile and format. */
export async function copyFolder(path: string): Promise<void> {
  if (!(await ask('isFolderInput', { recipe: { paths: { input: [path] } } })))
    return complain({ code: 'folder_copy_has_inputs' });
  const output = await ask('chooseOutput', { current: path });
  if (output) await openInputs([path], output);
}

export async function closeFile(): Promise<void> {
  if (await mayDiscard()) await clear();
}

/** Another week's file may have the name by now, so nothing stays that was for one file. The user's other changes do. */
export async function reload(): Promise<void> {
  const [editor, { tab }] = [useEditor.getState(), useScreen.getState()];
  const { recipe, accepted, origins, offers, isSample, recipePath, outputs } = editor;
  const input = recipe.paths?.input;
  if (!accepted || !input) return;
  const output = accepted.folder.path;
  const afresh = (old: Recipe): Recipe => ({ ...withoutOneFilePart(old), paths: { input } });
  const from = originOf(recipe, origins)?.folder;
  if (!recipePath && from?.path === output && from.id === (accepted.folder.latest?.id ?? null)) {
    await startFromFolder(input, { output, isSample });
  } else {
    await start(input, async () => ({
      ...{ recipe: afresh(recipe), past: editor.past.map(afresh), origins, offers, isSample, recipePath, outputs },
      folder: await ask('findFolder', {
        recipe: { paths: { output } },
        kind: accepted.description.folderKind,
        isSample,
      }),
    }));
  }
  useScreen.setState({ tab });
  if (Object.keys(without(oneFilePart(recipe), ['paths'])).length || recipe.paths?.mended)
    tell({ code: 'reload_forgot' });
}
