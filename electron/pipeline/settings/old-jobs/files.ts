// Which old job a file belongs to, and which other files that job reads with it.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { valueAt } from '../../../../shared/settings/merge';
import { fileLayer, type Layer } from '../yaml/layer';
import { ANALYTICS, BY_COUNTRY, OLD_JOBS, WAREHOUSE, type OldJob } from './jobs';

/** The two jobs whose main file has one beside it for each environment. */
const FAMILIES = [
  { job: ANALYTICS, main: 'config', folder: '.', prefix: 'config_', key: 'environment' },
  { job: BY_COUNTRY, main: 'base', folder: 'env', prefix: '', key: 'app.env' },
];

const has = ({ values }: Layer, key: string): boolean => (valueAt(values, key.split('.')) ?? null) !== null;

function yamlIn(folder: string, stem: string): string | undefined {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const name = names.find((candidate) => candidate === `${stem}.yaml` || candidate === `${stem}.yml`);
  return name && join(folder, name);
}

export function jobBehind(layer: Layer): OldJob | undefined {
  const job = OLD_JOBS.find(({ signs }) => signs.some((key) => has(layer, key)));
  if (job) return job;
  if (has(layer, 'environment') && has(layer, 'paths.output_base') && !has(layer, 'profile')) return ANALYTICS;
  return has(layer, 'paths.input_file') || has(layer, 'paths.output_base') ? WAREHOUSE : undefined;
}

export interface OldFiles {
  job: OldJob | undefined;
  /** Lowest first. */
  layers: Layer[];
  /** The environment whose file is among them. */
  environment?: string;
}

/** An environment's file, given by itself, brings the main file that it lies over. */
function underEnvironmentFile(path: string, given: Layer): OldFiles | undefined {
  if (has(given, 'version') || has(given, 'profile')) return undefined;
  const stem = basename(path).replace(/\.ya?ml$/, '');
  for (const { job, main, folder, prefix } of FAMILIES) {
    const home = folder === '.' ? dirname(path) : join(dirname(path), '..');
    const isInPlace = stem.startsWith(prefix) && resolve(home, folder) === resolve(dirname(path));
    const mainPath = isInPlace ? yamlIn(home, main) : undefined;
    const below = mainPath ? fileLayer(mainPath) : undefined;
    if (below && jobBehind(below) === job)
      return { job, layers: [below, given], environment: stem.slice(prefix.length) };
  }
  return undefined;
}

/** `valueOf` reads a key as the file and the arguments leave it. */
export function filesOf(path: string, valueOf: (file: Layer, key: string) => unknown): OldFiles {
  const given = fileLayer(path);
  const together = underEnvironmentFile(path, given);
  if (together) return together;
  const job = jobBehind(given);
  const family = FAMILIES.find((candidate) => candidate.job === job);
  if (!family) return { job, layers: [given] };
  const environment = String(valueOf(given, 'environment') ?? valueOf(given, family.key) ?? 'develop');
  const above = yamlIn(join(dirname(path), family.folder), family.prefix + environment);
  return above && resolve(above) !== resolve(path)
    ? { job, layers: [given, fileLayer(above)], environment }
    : { job, layers: [given] };
}
