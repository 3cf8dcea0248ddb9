// The YAML files of the warehouse and lakehouse jobs, read as recipes.
import { basename, dirname } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { isTree, leaves, merge, treeWith, valueAt, type Tree } from '../../../shared/settings/merge';
import { interpolator } from './interpolate';
import type { Layer } from './yaml-layer';

interface OldJob {
  profile: string;
  /** Keys that only this job's files have. */
  signs: string[];
  /** Keys that mattered to the old job alone. */
  ignored: RegExp;
}

const OLD_JOBS: OldJob[] = [
  {
    profile: 'warehouse',
    signs: ['transformations', 'paths.input_file', 'paths.output_base', 'output.partition_column'],
    ignored:
      /^(etl|spark|logging|data_quality|schema)\.|^output\.(mode|compression)$|^paths\.(?!input$|output$)|\.standard_unit$/,
  },
  { profile: 'lakehouse', signs: ['params', 'paths.raw_csv', 'paths.output_root'], ignored: /^params\.procc?ess$/ },
];

const to = (key: string) => (value: unknown) => treeWith(key.split('.'), value);
const unlessTrue = (rule: string, severity: string) => (value: unknown) =>
  value === false ? { rules: { [rule]: severity } } : {};

function processedFolder(value: unknown): Tree {
  if (typeof value !== 'string' || value === '???') return { paths: { output: value } };
  return { paths: { output: dirname(value) }, output: { processed_folder: basename(value) } };
}

const TRANSLATIONS: Record<string, (value: unknown) => Tree> = {
  'transformations.unit_conversion.cs_to_st_factor': to('unit_factors.CS'),
  'transformations.delivery_types.routine': to('delivery_types.routine'),
  'transformations.delivery_types.bonus': to('delivery_types.bonus'),
  'data_quality.remove_duplicates': unlessTrue('duplicate', 'warn'),
  'data_quality.remove_empty_material': unlessTrue('material_missing', 'warn'),
  'paths.input_file': to('paths.input'),
  'paths.output_base': processedFolder,
  'paths.raw_csv': to('paths.input'),
  'paths.output_root': processedFolder,
  'params.start_date': to('filters.start_date'),
  'params.end_date': to('filters.end_date'),
  'params.country': to('filters.country'),
};

/** The lakehouse job also lists one entry for each country, switched on by `proccess` (so spelled). */
function singleParams(entries: unknown[], layer: Layer): Tree {
  const active = entries
    .filter(isTree)
    .filter((entry) => !/^(no|false)$/i.test(String(entry.proccess ?? entry.process)));
  const ranges = new Set(
    active.map((entry) => JSON.stringify([entry.start_date, entry.end_date]).replaceAll(/[-"]/g, '')),
  );
  if (ranges.size !== 1) throw new TamizError('old_params', { where: layer.locate(['params']) });
  const countries = active.map((entry) => entry.country);
  return { ...active[0], country: countries.every(Boolean) ? countries.flat() : null };
}

const isOldKey = (key: string): boolean => Object.hasOwn(TRANSLATIONS, key);

const jobBehind = ({ values }: Layer): OldJob | undefined =>
  OLD_JOBS.find(({ signs }) => signs.some((key) => (valueAt(values, key.split('.')) ?? null) !== null));

/**
 * One of `layers` under today's keys, with the profile that it implies unless a lower one has chosen.
 * A layer with no old key comes back as it is.
 */
export function translateOldJob(layer: Layer, layers: readonly Layer[], notices: Notice[]): Layer {
  const job = jobBehind(layer);
  if (!job) return layer;
  const at = layers.indexOf(layer);
  const isChosen = layers.slice(0, at).some((lower) => lower.values.profile ?? jobBehind(lower));
  const { params } = layer.values;
  const source = Array.isArray(params) ? { ...layer.values, params: singleParams(params, layer) } : layer.values;
  const overridden = layers.slice(at + 1).reduce((tree, upper) => merge(tree, upper.values), source);
  const origins = new Map<string, string[]>();
  const ignored: string[] = [];
  let values: Tree = isChosen ? {} : { profile: job.profile };
  for (const [path, written] of leaves(source)) {
    const key = path.join('.');
    if (!isOldKey(key) && job.ignored.test(key)) {
      ignored.push(key);
      continue;
    }
    const value = resolvedWithin(overridden, path) ?? written;
    const translated = TRANSLATIONS[key]?.(value) ?? treeWith(path, value);
    for (const [newPath] of leaves(translated)) origins.set(newPath.join('.'), path);
    values = merge(values, translated);
  }
  if (ignored.length) notices.push({ code: 'settings_ignored', params: { keys: ignored.join(', ') } });
  return { values, locate: (path) => layer.locate(origins.get(path.join('.')) ?? path) };
}

/** References between old keys are resolved before the keys move. What fails here is left to the other layers. */
function resolvedWithin(source: Tree, path: string[]): unknown {
  try {
    return interpolator(source, (_, { code, params }) => {
      throw new TamizError(code, params);
    })(path);
  } catch {
    return undefined;
  }
}
