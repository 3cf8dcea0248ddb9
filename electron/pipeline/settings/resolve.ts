import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { closest } from 'fastest-levenshtein';
import * as z from 'zod';
import { LIST_RULE } from '../../../shared/catalogue/all-rules';
import type { Notice } from '../../../shared/messages';
import type { RecordedSettings } from '../../../shared/results';
import { valueAt, type Tree } from '../../../shared/settings/merge';
import { PROFILE_KEYS, profileSchema, type Profile } from '../../../shared/catalogue/profile';
import { settingsSchema, type Recipe, type Settings } from '../../../shared/settings/schema';
import { pick } from '../../../shared/settings/standing';
import { installedPath } from '../system/installation';
import { interpolator, literally } from './yaml/interpolate';
import { userLayers } from './old-jobs/layers';
import { pathNotices } from './recipe-paths';
import { checkTogether, settingError, validate } from './validate';
import { fileLayer, mergeAll, overrideLayer, plainLayer, type Layer } from './yaml/layer';

export interface SettingsSources {
  /** A folder's standing settings. They lie below the recipe. */
  standing?: Recipe | undefined;
  /** The path of a recipe file. */
  config?: string | undefined;
  /** `key=value` texts. */
  overrides?: readonly string[] | undefined;
  /** Values that are taken as they stand, each with the name of its flag or origin. They lie over all else. */
  values?: readonly (readonly [origin: string, values: Recipe])[];
}

export interface Job {
  settings: Settings;
  profile: Profile;
  notices: Notice[];
  /** Whether the setting with this key is a folder's, which need not fit every file. */
  isStanding: (key: string) => boolean;
}

type Kind = 'profiles' | 'env';

const configFolders = (kind: Kind): string[] =>
  [process.env.TAMIZ_CONFIG_DIR, installedPath('config')]
    .flatMap((root) => (root ? [join(root, kind)] : []))
    .filter(existsSync);

/** The profiles or environments on offer, by name. The user's own come before those that ship with Tamiz. */
export function configFiles(kind: Kind): Map<string, string> {
  const entries = configFolders(kind).flatMap((folder) =>
    readdirSync(folder)
      .filter((file) => /\.ya?ml$/.test(file))
      .map((file): [string, string] => [file.replace(/\.ya?ml$/, ''), join(folder, file)]),
  );
  return new Map(entries.reverse().sort(([a], [b]) => (a < b ? -1 : Number(a > b))));
}

const parsed = new Map<string, { modified: number; layer: Layer }>();

/** The window resolves a recipe on every click, over the same three files. */
function configLayer(path: string): Layer {
  const [known, modified] = [parsed.get(path), statSync(path).mtimeMs];
  const layer = known?.modified === modified ? known.layer : fileLayer(path);
  parsed.set(path, { modified, layer });
  return layer;
}

function resolveAt(layers: readonly Layer[], path: string[]): unknown {
  return interpolator(mergeAll(layers), (at, problem) => {
    throw settingError(layers, at, problem);
  })(path);
}

function chosenFile(kind: Kind, key: string, layers: readonly Layer[]): Layer {
  const found = String(resolveAt(layers, [key]));
  const files = configFiles(kind);
  const path = files.get(found);
  if (path) return configLayer(path);
  const choices = [...files.keys()];
  const params = { found, choices: choices.join(', '), nearest: closest(found, choices) };
  throw settingError(layers, [key], { code: 'expected_choice', params });
}

function splitProfile(layer: Layer): { profile: Profile; settings: Layer } {
  const part = (isOwn: boolean): Tree =>
    Object.fromEntries(Object.entries(layer.values).filter(([key]) => PROFILE_KEYS.includes(key) === isOwn));
  return { profile: validate(profileSchema, part(true), [layer]), settings: { ...layer, values: part(false) } };
}

export function layersOf({ config, overrides = [], values = [] }: SettingsSources, notices: Notice[]): Layer[] {
  const given = {
    config,
    overrides: overrides.map(overrideLayer),
    values: values.map(([origin, recipe]) => plainLayer(literally(recipe), origin)),
    environments: [...configFiles('env').keys()],
  };
  return userLayers(given, notices);
}

export const isSetIn = (layers: readonly Layer[], key: string[]): boolean =>
  layers.some(({ values }) => valueAt(values, key) !== undefined);

/** A list or an own rule that is set to null takes its standing severity and limit with it. */
function standingBelow(given: readonly Layer[], standing: Recipe): Recipe {
  const upper = mergeAll(given);
  const isRemoved = (rule = ''): boolean =>
    valueAt(upper, rule.startsWith(LIST_RULE) ? ['lists', rule.slice(LIST_RULE.length)] : ['own_rules', rule]) === null;
  return pick(standing, (key) => !['rules', 'quality'].includes(key[0] ?? '') || !isRemoved(key.at(-1)));
}

/** Lowest to highest: base.yaml, the profile, the environment, the standing settings, and `given`. */
function stackOf(given: readonly Layer[], standing: Recipe = {}): { layers: Layer[]; profile: Profile } {
  const base = configLayer(installedPath('config', 'base.yaml'));
  const upper = [plainLayer(literally(standingBelow(given, standing)), '--same-settings'), ...given];
  const environment = chosenFile('env', 'environment', [base, ...upper]);
  const { profile, settings: ofProfile } = splitProfile(
    chosenFile('profiles', 'profile', [base, environment, ...upper]),
  );
  // A section that is written but left empty sets nothing.
  return {
    profile,
    layers: [base, ofProfile, environment, ...upper].map((layer) => withoutEmptySections(layer, base)),
  };
}

/** The input and the output folder alone. The other settings may make sense only over a folder's. */
export function pathsOf(sources: SettingsSources): Pick<Settings['paths'], 'input' | 'output'> {
  const { layers } = stackOf(layersOf(sources, []));
  const schema = z.object({ paths: settingsSchema.shape.paths.pick({ input: true, output: true }) });
  const [input, output] = ['input', 'output'].map((key) => resolveAt(layers, ['paths', key]));
  return validate(schema, { paths: { input, output } }, layers).paths;
}

/** Those that the flags and the overrides give. A recipe's and a folder's were for an export. */
export function askedFilters(sources: SettingsSources): Settings['filters'] {
  const { layers } = stackOf(layersOf({ ...sources, config: undefined }, []));
  const filters = resolveAt(layers, ['filters']);
  return validate(z.object({ filters: settingsSchema.shape.filters }), { filters }, layers).filters;
}

export function resolveJob(sources: SettingsSources): Job {
  const notices: Notice[] = [];
  const upper = layersOf(sources, notices);
  const { layers, profile } = stackOf(upper, sources.standing);
  const settings = validate(settingsSchema, resolveAt(layers, []) as Tree, layers);
  checkTogether(settings, layers);
  if (sources.config) {
    const above = layersOf({ ...sources, config: undefined }, []);
    const isOfRecipe = (key: string[]): boolean => isSetIn(upper, key) && !isSetIn(above, key);
    notices.push(...pathNotices(sources.config, settings, 'working_folder', isOfRecipe));
  }
  const isStanding = (key: string): boolean => !!sources.standing && !isSetIn(upper, key.split('.'));
  return { settings, profile, notices, isStanding };
}

function withoutEmptySections(layer: Layer, base: Layer): Layer {
  const isSection = (key: string): boolean => typeof base.values[key] === 'object' && base.values[key] !== null;
  const entries = Object.entries(layer.values).filter(([key, value]) => value !== null || !isSection(key));
  return { ...layer, values: Object.fromEntries(entries) };
}

/**
 * The settings as the metrics hold them. A colleague's earlier release refuses a key that it does not know, and would start
 * from the defaults. So a newer key is recorded only where it differs from its default.
 */
export function asRecorded(settings: Settings): RecordedSettings {
  const { withdraw_depth: depth, ...history } = settings.history;
  return depth === jobOf({}).settings.history.withdraw_depth ? { ...settings, history } : settings;
}

export const jobOf = (recipe: Recipe): Job => resolveJob({ values: [['recipe', recipe]] });
