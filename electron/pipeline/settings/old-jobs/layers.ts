// Reads the user's layers under today's keys, whichever old job they were written for.
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import { isTree, leaves, merge, treeWith, valueAt, type Tree } from '../../../../shared/settings/merge';
import { interpolator } from '../yaml/interpolate';
import { mergeAll, plainLayer, type Layer } from '../yaml/layer';
import { filesOf, jobBehind } from './files';
import type { OldJob } from './jobs';

const SPARK_OR_LOGGING = /^(spark|logging)\b/;
/** What an old file's path says about the folders under it. */
const FOLDER_KEYS = /^output\.(processed|rejected|environment)_folder$/;

export interface GivenLayers {
  config: string | undefined;
  overrides: Layer[];
  /** Flags and the like, which hold only today's keys. */
  values: Layer[];
  /** The names of Tamiz's own environments. */
  environments: string[];
}

/** References between old keys are resolved before the keys move. What fails here is left to the settings' check. */
function resolvedIn(tree: Tree, key: string): unknown {
  try {
    return interpolator(tree, (_, { code, params }) => {
      throw new TamizError(code, params);
    })(key.split('.'));
  } catch {
    return valueAt(tree, key.split('.'));
  }
}

class Translator {
  private readonly ignored = new Set<string>();
  private readonly told: Notice[] = [];

  constructor(
    private readonly job: OldJob,
    private readonly whole: Tree,
  ) {}

  get notices(): Notice[] {
    const keys = [...this.ignored];
    const sectionOf = (key: string): string => key.split('.')[0] ?? key;
    const isWhole = (key: string): boolean => /^(spark|logging|output_schema|country_names)\./.test(key);
    const named = new Set(keys.map((key) => (isWhole(key) ? `${sectionOf(key)}.*` : key)));
    const once = new Map(this.told.map((notice) => [notice.code, notice]));
    if (named.size) once.set('settings_ignored', { code: 'settings_ignored', params: { keys: [...named].join(', ') } });
    return [...once.values()];
  }

  /** `isMoved` says that a later argument names another output folder, to which this layer's folders do not belong. */
  translate(layer: Layer, isFile: boolean, isMoved: boolean): Layer {
    const origins = new Map<string, string[]>();
    let values: Tree = {};
    for (const [path, written] of leaves(layer.values)) {
      // In an argument, audit's key for its partitions has today's meaning.
      const translated = isFile || path.join('.') !== 'paths.output' ? this.settingsFor(path, written) : undefined;
      for (const [newPath, value] of leaves(translated ?? treeWith(path, this.resolved(path, written)))) {
        if (translated && isMoved && FOLDER_KEYS.test(newPath.join('.'))) continue;
        origins.set(newPath.join('.'), path);
        values = merge(values, treeWith(newPath, value));
      }
    }
    const originOf = (path: readonly PropertyKey[]): readonly PropertyKey[] =>
      origins.get(path.join('.')) ?? origins.get(path.slice(0, 2).join('.')) ?? path;
    return { values, locate: (path) => layer.locate(originOf(path)) };
  }

  private resolved(path: string[], written: unknown): unknown {
    const value = resolvedIn(this.whole, path.join('.'));
    return value === undefined || isTree(value) ? written : value;
  }

  /** Undefined for a key that is not the old job's own. */
  private settingsFor(path: string[], written: unknown): Tree | undefined {
    const { keys, ignored } = this.job;
    const [key, inMap] = [path.join('.'), [...path.slice(0, -1), '*'].join('.')];
    const meaning = Object.hasOwn(keys, key) ? keys[key] : keys[inMap];
    if (typeof meaning === 'function')
      return meaning(this.resolved(path, written), (other) => resolvedIn(this.whole, other), this.told);
    if (meaning)
      return treeWith([...meaning.split('.'), ...(keys[key] ? [] : path.slice(-1))], this.resolved(path, written));
    if (!SPARK_OR_LOGGING.test(key) && !ignored?.test(key)) return undefined;
    this.ignored.add(key);
    return {};
  }
}

/** Lowest first: what an old job's files imply, the files, the overrides and the values. */
export function userLayers({ config, overrides, values, environments }: GivenLayers, notices: Notice[]): Layer[] {
  const upper = [...overrides, ...values];
  const files =
    config === undefined ? undefined : filesOf(config, (file, key) => resolvedIn(mergeAll([file, ...upper]), key));
  const fileLayers = files?.layers ?? [];
  const written = [...fileLayers, ...overrides];
  const job = files?.job ?? overrides.map(jobBehind).find(Boolean);
  if (!job) {
    // The warehouse job's key for its partitions is also today's, and by itself it has always meant that profile.
    const isWarehouse = written.some((layer) => valueAt(layer.values, ['output', 'partition_column']));
    return [
      ...(isWarehouse ? [plainLayer({ profile: 'warehouse' }, 'output.partition_column')] : []),
      ...written,
      ...values,
    ];
  }

  const { environment } = files ?? {};
  const named = environment ?? mergeAll(upper).environment;
  const chosen = named ? { environment: named, app: { env: named } } : {};
  const whole = merge(mergeAll([...written, ...values]), chosen);
  const translator = new Translator(job, whole);
  const namesOutput = (layer: Layer): boolean => upper.includes(layer) && !!valueAt(layer.values, ['paths', 'output']);
  const translated = written.map((layer, at) =>
    translator.translate(layer, fileLayers.includes(layer), [...written.slice(at + 1), ...values].some(namesOutput)),
  );
  // With another profile, the file gives only its settings.
  const isTheJob = !!files?.job && (whole.profile ?? job.profile) === job.profile;
  notices.push(...translator.notices, ...(isTheJob && job.notice ? [job.notice] : []));
  const implied = plainLayer({ profile: job.profile, ...(isTheJob && job.ways) }, config ?? job.profile);
  const layers = [implied, ...translated, ...values];
  // An environment that only the old job has, such as `dev`, did its work when its file was chosen.
  const name = String(mergeAll(layers).environment ?? 'develop');
  const isForeign = !environments.includes(name) && (!!environment || !mergeAll(upper).environment);
  return isForeign ? [...layers, plainLayer({ environment: 'develop' }, name)] : layers;
}
