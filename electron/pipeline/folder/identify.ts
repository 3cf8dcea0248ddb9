// Which profile, format and layout a folder holds: by its history, or its metrics file, or else by its files' columns.
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { merge } from '../../../shared/settings/merge';
import { FORMATS, type Recipe, type Settings } from '../../../shared/settings/schema';
import type { Database } from '../database/database';
import { SIDES, type Layout } from './layout/layout';
import { ownerOf, readOwner, type Owner } from './layout/ownership';
import { findStoredFiles } from './data/stored-files';
import { baseFolder, targetOf, withoutData, type Target } from './layout/target';
import { jobOfMetrics } from './history/recorded-settings';
import { readFolder, standingRecipe } from './history/standing';
import { configFiles, jobOf, type Job } from '../settings/resolve';
import { exists, namesIn, stampOf, STATE } from '../system/files';

const METRICS_NAMES = ['execution_metrics.json', '_execution_metrics.json'];

export interface FolderRequest {
  root: string;
  /** The caller's. Their filters apply, and the rest only where the folder records none. */
  settings: Settings;
  /** What the caller named, which lies over the folder's own settings. */
  asked: Pick<Recipe, 'environment' | 'total_basis'>;
}

export interface Identity {
  job: Job;
  target: Target;
  notices: Notice[];
}

function identityOf({ root, asked, settings }: FolderRequest, recipe: Recipe, notices: Notice[] = []): Identity {
  const found = jobOf(merge<Recipe>(recipe, { ...asked, corrections: [], paths: { output: root } }));
  const job = { ...found, settings: { ...found.settings, filters: { ...settings.filters, selections: null } } };
  return { job, target: targetOf(job, withoutData(job)), notices };
}

/** Newest first. The Spark job leaves no other record, and the history may have been deleted. */
async function metricsRecipes(root: string): Promise<Recipe[]> {
  const tops = ['', ...(await namesIn(root)).filter((name) => !/^\.|=|^\d{8}$/.test(name))];
  const folders = tops.flatMap((top) => ['', ...configFiles('env').keys()].map((inner) => join(root, top, inner)));
  const found: { recipe: Recipe; modified: number }[] = [];
  for (const path of folders.flatMap((folder) => METRICS_NAMES.map((name) => join(folder, name)))) {
    // An old job's metrics hold no settings.
    const job = await jobOfMetrics(path).catch(() => undefined);
    if (job) found.push({ recipe: standingRecipe(job.settings), modified: (await stampOf(path)).modified });
  }
  return found.sort((a, b) => b.modified - a.modified).map(({ recipe }) => recipe);
}

const recipeOf = ({ profile, ...output }: Owner): Recipe => ({ profile, output }) as Recipe;

function guesses(owner: Owner | undefined): Recipe[] {
  const kinds = [...configFiles('profiles').keys()].flatMap((profile) =>
    FORMATS.flatMap((format) =>
      [false, true].map((perDate) => ({ profile, output: { format, table_per_date: perDate } })),
    ),
  );
  return [...configFiles('env').keys()].flatMap((environment) =>
    (owner ? [recipeOf(owner)] : kinds).map((kind) => ({ ...kind, environment })),
  );
}

/** By its last partition that is not empty. Fails where that has other columns. */
async function holds(database: Database, root: string, layout: Layout): Promise<boolean> {
  if (!(await exists(join(root, baseFolder(layout))))) return false;
  const { dates, files } = await findStoredFiles(database, root, layout, { isWanted: ({ date }) => !date });
  if (files.length) return true;
  for (const last of [...new Set(dates)].sort().reverse())
    if (
      (await findStoredFiles(database, root, layout, { isWanted: ({ date }) => !date || date === last })).files.length
    )
      return true;
  return false;
}

async function nothingIn(root: string): Promise<TamizError> {
  if (!(await exists(root))) return new TamizError('input_missing', { path: root });
  for (let above = dirname(root); above !== dirname(above); above = dirname(above))
    if (await exists(join(above, STATE)))
      return new TamizError('folder_inside_output', { path: root, suggestion: above });
  return new TamizError('folder_holds_nothing', { path: root });
}

export async function identify(database: Database, request: FolderRequest): Promise<Identity> {
  const { root } = request;
  const [owner, { latest, standing, problem }] = [await readOwner(root), await readFolder(root)];
  const isOwner = ({ job }: Identity): boolean => !owner || isDeepStrictEqual(ownerOf(job.settings), owner);
  const recorded = latest && identityOf(request, standing);
  if (recorded && isOwner(recorded)) return recorded;

  // A profile that this machine lacks cannot be guessed.
  if (owner && !configFiles('profiles').has(owner.profile))
    throw new TamizError('folder_profile_unknown', { path: root, profile: owner.profile });
  const guessed = (recipe: Recipe): Identity => {
    const identity = identityOf(request, recipe);
    const { profile, total_basis: basis } = identity.job.settings;
    return { ...identity, notices: [{ code: 'folder_guessed', params: { path: root, profile, basis } }] };
  };
  const candidates = [
    ...(await metricsRecipes(root)).map((recipe) => identityOf(request, recipe, problem ? [problem] : [])),
    guessed(standingRecipe(request.settings)),
    ...guesses(owner).map(guessed),
  ].filter(isOwner);
  let failure: unknown;
  for (const side of SIDES) {
    for (const candidate of candidates) {
      try {
        if (await holds(database, root, candidate.target.layouts[side])) return candidate;
      } catch (error) {
        failure ??= error;
      }
    }
    // A rejected row's columns do not tell the profile.
    if (failure) throw failure;
  }
  if (owner && candidates[0]) return { ...candidates[0], notices: [] };
  throw await nothingIn(root);
}
