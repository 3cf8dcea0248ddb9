import { closest } from 'fastest-levenshtein';
import * as z from 'zod';
import { TamizError } from '../../../shared/errors';
import { isMessageId, type Message } from '../../../shared/messages';
import { leaves, valueAt, type Tree } from '../../../shared/settings/merge';
import type { Settings } from '../../../shared/settings/schema';
import { checkOwnData } from './check-own-data';
import type { Layer } from './yaml/layer';

type Path = readonly PropertyKey[];

/** An error at the highest layer that sets this key. */
export function settingError(layers: readonly Layer[], path: Path, problem: Message): TamizError {
  const origin = (keys: Path): string =>
    layers.findLast((layer) => valueAt(layer.values, keys) !== undefined)?.locate(keys) ?? origin(keys.slice(0, -1));
  return new TamizError('setting_invalid', { where: origin(path), key: path.map(String).join('.'), problem });
}

function keysOf(node: z.core.JSONSchema._JSONSchema | undefined, prefix = ''): string[] {
  if (typeof node !== 'object') return [];
  if (node.items && !Array.isArray(node.items)) return keysOf(node.items, `${prefix}0.`);
  return Object.entries(node.properties ?? {}).flatMap(([key, inner]) => [
    prefix + key,
    ...keysOf(inner, `${prefix}${key}.`),
  ]);
}

function nearestKey(schema: z.ZodType, unknown: Path, value: unknown): string {
  const known = keysOf(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
  const inner = leaves({ value })[0]?.[0].slice(1) ?? [];
  // A right name in the wrong place, such as `country` for `filters.country`.
  const misplaced = known.find((key) => key.endsWith(`.${String(unknown.at(-1))}`));
  return misplaced ?? closest([...unknown, ...inner].map(String).join('.'), known);
}

function problemOf(issue: z.core.$ZodIssue, value: unknown): Message {
  const found = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  if (issue.code === 'invalid_value') {
    const choices = issue.values.map(String);
    return {
      code: 'expected_choice',
      params: { found, choices: choices.join(', '), nearest: closest(found, choices) },
    };
  }
  const params: Record<string, string | number> = issue.code === 'custom' ? { ...issue.params } : {};
  const code = issue.code === 'invalid_key' ? 'expected_name' : String(params.expected ?? issue.message);
  if (isMessageId(code)) return { code, params: { ...params, found } };
  return { code: 'expected_other', params: { found, detail: issue.message } };
}

export function validate<T>(schema: z.ZodType<T>, values: Tree, layers: readonly Layer[]): T {
  const result = schema.safeParse(values);
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (!issue) throw result.error;
  if (issue.code === 'unrecognized_keys') {
    const path = [...issue.path, ...issue.keys.slice(0, 1)];
    throw settingError(layers, path, {
      code: 'key_unknown',
      params: { nearest: nearestKey(schema, path, valueAt(values, path)) },
    });
  }
  // An item of a list that was written as one text has no place of its own.
  const isInText = typeof valueAt(values, issue.path.slice(0, -1)) === 'string';
  const path = isInText ? issue.path.slice(0, -1) : issue.path;
  throw settingError(layers, path, problemOf(issue, valueAt(values, path)));
}

/** What no single value shows. */
export function checkTogether(settings: Settings, layers: readonly Layer[]): void {
  const { filters, delivery_types: types, thresholds } = settings;
  const fail = (key: string, problem: Message): never => {
    throw settingError(layers, key.split('.'), problem);
  };
  if (filters.start_date && filters.end_date && filters.end_date < filters.start_date) {
    fail('filters.end_date', { code: 'dates_reversed', params: { start: filters.start_date, end: filters.end_date } });
  }
  const type = types.routine.find((routine) => types.bonus.includes(routine));
  if (type) fail('delivery_types', { code: 'type_in_both', params: { type } });
  checkOwnData(settings, (path, problem) => {
    throw settingError(layers, path, problem);
  });
  const { volume, month } = thresholds;
  if (volume.low > volume.medium || volume.medium > volume.high)
    fail('thresholds.volume', { code: 'expected_ascending' });
  if (month.start > month.middle) fail('thresholds.month', { code: 'expected_ascending' });
}
