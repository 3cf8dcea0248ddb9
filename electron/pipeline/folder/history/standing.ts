// A folder's standing settings: those of its latest export that is not undone.
import { isAbsolute, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { asMessage } from '../../../../shared/errors';
import type { Message, Notice } from '../../../../shared/messages';
import type { Folder } from '../../../../shared/results';
import { differencesOf, type Difference } from '../../../../shared/settings/differences';
import { merge, valueAt } from '../../../../shared/settings/merge';
import type { Recipe, Settings } from '../../../../shared/settings/schema';
import { pick, standingPart } from '../../../../shared/settings/standing';
import { jobOf, type Job } from '../../settings/resolve';
import { exists } from '../../system/files';
import { explained } from '../../system/system-errors';
import { latestActiveId, recordIds } from './history';
import { readRecorded, withListPaths, type Recorded } from './recorded-settings';

/** The standing part of these settings, as far as it differs from the defaults of their profile and environment. */
export function standingRecipe(settings: Settings): Recipe {
  const { profile, environment } = settings;
  const base = jobOf({}).settings;
  const defaults = {
    ...jobOf({ profile, environment }).settings,
    profile: base.profile,
    environment: base.environment,
  };
  const noUnits = Object.fromEntries(Object.keys(defaults.unit_factors).map((unit) => [unit, null]));
  return pick(
    standingPart(merge<Recipe>({ unit_factors: noUnits }, settings)),
    (key, value) => !isDeepStrictEqual(value, valueAt(defaults, key) ?? null),
  );
}

/** Such as `warehouse` or `lakehouse-csv-by-date`. */
export function folderKind({
  settings: { profile, output },
  profile: { table_per_date_layout: perDate },
}: Job): string {
  const isOwnFormat = output.format === jobOf({ profile }).settings.output.format;
  return [profile, !isOwnFormat && output.format, output.table_per_date && perDate && 'by-date']
    .filter(Boolean)
    .join('-');
}

/** An older record never stands in for one that cannot be read, since its rules may be others. */
export async function readStanding(root: string): Promise<Recorded | undefined> {
  const id = await latestActiveId(root);
  return id ? readRecorded(root, id) : undefined;
}

function unreadable(root: string, error: unknown): Notice {
  const failure = asMessage(explained(error, 'input_unreadable', root));
  const params = failure.code === 'record_unusable' ? failure.params : { path: root, why: failure };
  return { code: 'settings_unreadable', params };
}

type ReadFolder = Folder & { problem: Notice | null };

const withDefaults = (path: string, state: Folder['state'], problem: Notice | null = null): ReadFolder => ({
  path,
  state,
  latest: null,
  standing: {},
  kind: null,
  problem,
});

export const unreadableFolder = (root: string, error: unknown): ReadFolder =>
  withDefaults(root, 'used', unreadable(root, error));

export async function readFolder(root: string): Promise<ReadFolder> {
  try {
    const recorded = await readStanding(root);
    if (!recorded && (await recordIds(root)).length) return withDefaults(root, 'undone');
    if (!recorded) return withDefaults(root, (await exists(root)) ? 'new' : 'missing');
    const { entry: latest, job } = recorded;
    return { ...withDefaults(root, 'used'), latest, standing: standingRecipe(job.settings), kind: folderKind(job) };
  } catch (error) {
    return unreadableFolder(root, error);
  }
}

/** By halves, so that a long list makes no deep message. */
function listed(texts: readonly Message[]): Message {
  const half = texts.length >> 1;
  if (!half && texts[0]) return texts[0];
  return { code: 'difference_and', params: { first: listed(texts.slice(0, half)), second: listed(texts.slice(half)) } };
}

/** How an export of this job would differ from the folder's last. */
export async function compareWithStanding(
  root: string,
  { settings, notices: told }: Job,
): Promise<{ standing?: Settings; differences: Difference[]; notices: Notice[] }> {
  let recorded: Recorded | undefined;
  try {
    recorded = await readStanding(root);
  } catch (error) {
    const isTold = told.some(({ code }) => code === 'settings_unreadable');
    return { differences: [], notices: isTold ? [] : [unreadable(root, error)] };
  }
  const now = withListPaths(settings, (path) => (isAbsolute(path) ? path : resolve(path)));
  const standing = recorded?.job.settings;
  const differences = standing ? differencesOf(standing, now) : [];
  if (!differences.length) return { standing, differences, notices: [] };
  const texts = differences.map(({ key, text }): Message => ({ code: 'difference_keyed', params: { key, text } }));
  return { standing, differences, notices: [{ code: 'settings_changed', params: { differences: listed(texts) } }] };
}
