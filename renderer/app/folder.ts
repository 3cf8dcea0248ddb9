// The open file's output folder: choosing another, what an export or its undo changes, and taking other settings.
import { keyOf } from '../../shared/recipe-transport';
import type { ExportResult, Folder, HistoryEntry } from '../../shared/results';
import { merge, valueAt } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { pick, standingPart, withMyChanges, withStanding } from '../../shared/settings/standing';
import { ask } from './bridge';
import { exportOrigin, folderOrigin } from './origins';
import { arriveAt, folderOffer, stepTo, useEditor, withOffer, without, type Accepted, type Offer } from './recipe';
import { tell } from './screen';

function readFolder(path: string, { description }: Accepted): Promise<Folder> {
  const { isSample } = useEditor.getState();
  return ask('findFolder', { recipe: { paths: { output: path } }, kind: description.folderKind, isSample });
}

/** Null if the file was closed meanwhile. */
async function goTo(path: string): Promise<Folder | null> {
  const { accepted: before, reading } = useEditor.getState();
  const folder = before && (await readFolder(path, before));
  const now = useEditor.getState();
  if (!folder || !now.accepted || now.reading !== reading) return null;
  arriveAt({ ...now.accepted, folder });
  return folder;
}

export const setOutput = async (path: string): Promise<void> => void (await goTo(path));

export async function chooseOutput(): Promise<void> {
  const path = await ask('chooseOutput', { current: useEditor.getState().accepted?.folder.path ?? '' });
  if (path) await setOutput(path);
}

/** Each profile starts in its own format, and may have other defaults for the rules. */
export async function chooseProfile(profile: string): Promise<void> {
  const { recipe, accepted } = useEditor.getState();
  if (!accepted || !(await stepTo({ ...without(recipe, ['output']), profile }))) return;
  const now = useEditor.getState().accepted?.description.settings;
  const before = pick(
    without(standingPart(accepted.description.settings), ['profile', 'output']),
    (key, value) => keyOf(value) !== keyOf(valueAt(now, key)),
  );
  const offer: Offer = {
    title: { code: 'offer_rules_before', params: { profile } },
    apply: (current) => merge(current, before),
    answers: ['offer_rules_take', 'offer_rules_decline'],
  };
  useEditor.setState(({ offers }) => ({ offers: withOffer(offers, offer) }));
}

export function decline(offer: Offer): void {
  useEditor.setState(({ offers }) => ({ offers: offers.filter((other) => other !== offer) }));
  offer.onAnswer?.();
}

async function adopt({ apply, origin }: Pick<Offer, 'apply' | 'origin'>): Promise<boolean> {
  const { recipe, origins, given } = useEditor.getState();
  const next = apply(recipe);
  const filters = { ...given.filters, country: next.filters?.country };
  return stepTo(next, {
    given: { ...given, filters },
    ...(origin && { origins: [...origins, { ...origin, recipe: next }] }),
  });
}

export async function take(offer: Offer): Promise<void> {
  if (await adopt(offer)) decline(offer);
}

/** The folder is read again, since someone else may have exported there. */
export async function takeFolderSettings(): Promise<void> {
  const path = useEditor.getState().accepted?.folder.path;
  const folder = path && (await goTo(path));
  if (folder && folder.latest) await adopt(folderOffer(folder));
}

/** For when someone else has exported since the folder was read. */
export async function joinFolderSettings(): Promise<void> {
  const before = useEditor.getState().accepted?.folder;
  const folder = before && (await goTo(before.path));
  if (!folder) return;
  useEditor.setState(({ origins }) => ({ origins: [...origins, folderOrigin(folder)] }));
  await adopt({
    apply: (recipe) => withStanding(recipe, withMyChanges(folder.standing, before.standing, standingPart(recipe))),
  });
}

export async function takePastSettings(path: string, entry: HistoryEntry): Promise<void> {
  const standing = await ask('pastSettings', { path, id: entry.id });
  const apply = (recipe: Recipe): Recipe => withStanding(recipe, standing);
  if (await adopt({ apply, origin: exportOrigin(path, entry, standing) }))
    tell({ code: 'past_settings_used', params: { number: Number(entry.id) } });
}

/** The folder now holds the settings, so there is nothing to save, and nothing to offer. */
export async function afterExport(exported: Accepted, { notices }: ExportResult): Promise<void> {
  // Next week's file comes where the ERP's did, not where a mended sheet was.
  const isSheet = notices.some(({ code }) => code === 'input_is_saved_view');
  const paths = { output: exported.folder.path, input: isSheet ? undefined : exported.recipe.paths?.input };
  if (!useEditor.getState().isSample)
    await ask('rememberFolder', { recipe: { paths }, kind: exported.description.folderKind });
  const folder = await goTo(exported.folder.path);
  if (!folder) return;
  useEditor.setState(({ origins, offers }) => ({
    origins: [...origins, folderOrigin(folder, exported.recipe)],
    offers: offers.filter(({ onAnswer }) => onAnswer),
  }));
}

/** The window keeps its settings, for another try, but the folder no longer does. */
export async function afterUndo(path: string, { id }: HistoryEntry): Promise<void> {
  const folder = useEditor.getState().accepted?.folder.path === path && (await goTo(path));
  if (!folder) return;
  useEditor.setState(({ origins, offers }) => ({
    origins: [...origins.filter((one) => one.folder?.path !== path || one.folder.id !== id), folderOrigin(folder)],
    offers: folder.latest ? withOffer(offers, folderOffer(folder)) : offers,
  }));
}
