// How two sets of standing settings differ, in plain words.
import { LIST_RULE } from '../catalogue/all-rules';
import { isMessageId, type Message, type MessageId } from '../messages';
import { isHeader } from '../parsing/fields';
import { columnText, ruleText } from '../review';
import { leaves, valueAt } from './merge';
import type { Correction, Settings } from './schema';
import { standingPart } from './standing';

export interface Difference {
  /** As a recipe names it. */
  key: string;
  text: Message;
}

type Text = string | Message;
type Key = readonly string[];

/** A list or an own rule that only one side has is one difference, not one for each of its keys. */
const ENTRIES = ['lists', 'own_rules'] as const;

const NAMES = new Map<string, MessageId>([
  ['profile', 'profile_label'],
  ['environment', 'environment_label'],
  ['filters.country', 'setting_country_filter'],
  ['delivery_types.routine', 'setting_routine'],
  ['delivery_types.bonus', 'setting_bonus'],
  ['countries', 'accepted_countries'],
  ['duplicate_key', 'setting_duplicate_key'],
  ['keep_columns', 'setting_keep_columns'],
  ['total_basis', 'total_basis'],
  ['unit_price_basis', 'unit_price_basis'],
  ['thresholds.high_value', 'threshold_high_value'],
  ['thresholds.price_outlier', 'threshold_outlier'],
  ['thresholds.volume.low', 'threshold_low'],
  ['thresholds.volume.medium', 'threshold_medium'],
  ['thresholds.volume.high', 'threshold_high'],
  ['thresholds.month.start', 'threshold_start'],
  ['thresholds.month.middle', 'threshold_middle'],
  ['quality.max_rejected_ratio', 'max_rejected'],
  ['quality.max_removed_ratio', 'max_removed'],
  ['input.missing', 'setting_missing'],
  ['output.format', 'format_label'],
  ['output.table_per_date', 'table_per_date'],
]);

/** What the ids of the messages for these settings' choices start with. */
const CHOICES: [key: RegExp, prefix: string][] = [
  [/^(rules\.\w+|lists\.\w+\.missing|own_rules\.\w+\.severity)$/, 'severity'],
  [/^lists\.\w+\.decimal$/, 'decimal'],
  [/^lists\.\w+\.date_order$/, 'order'],
  [/^total_basis$/, 'total'],
  [/^unit_price_basis$/, 'unit_price'],
];

/** Settings that the window has no field for go by their keys. */
function nameOf(key: Key, settings: Settings): Text {
  const [section, id = '', ...rest] = key;
  const [known, part] = [NAMES.get(key.join('.')), rest.join('.')];
  if (known) return { code: known };
  if (section === 'rules') return ruleText(id, settings);
  if (section === 'unit_factors') return { code: 'fix_factor_value', params: { unit: id } };
  if (section === 'quality') return { code: 'setting_limit', params: { rule: ruleText(part, settings) } };
  if (section === 'input' && isHeader(part))
    return { code: 'setting_heading', params: { column: { code: `field_${part}` } } };
  if (section === 'lists' && part === 'missing') return ruleText(LIST_RULE + id, settings);
  const [kind = '', column = '', test = ''] = rest;
  if (section === 'lists') return { code: 'setting_of_list', params: { list: id, part: kind, of: columnText(column) } };
  if (section !== 'own_rules') return key.join('.');
  const rule = ruleText(id, settings);
  if (part === 'severity') return rule;
  const code = `test_${test}`;
  const words = isMessageId(code) ? { code, params: { part: kind } } : '';
  return { code: 'setting_of_rule', params: { rule, part: kind, column: columnText(column), test: words } };
}

function valueText(key: Key, value: unknown): Text {
  if (value === null || value === '' || (Array.isArray(value) && !value.length))
    return { code: /^(filters\.)?countr/.test(key.join('.')) ? 'all_countries' : 'value_unset' };
  if (typeof value === 'boolean') return { code: value ? 'value_yes' : 'value_no' };
  if (Array.isArray(value)) return value.join(', ');
  if (key[0] === 'quality') return `${Number((Number(value) * 100).toFixed(10))}%`;
  const text = String(value as string | number);
  const choice = `${CHOICES.find(([pattern]) => pattern.test(key.join('.')))?.[1]}_${text}`;
  return isMessageId(choice) ? { code: choice } : text;
}

/** The order in a list of codes or headings changes no row. */
const comparable = (value: unknown): string => JSON.stringify(Array.isArray(value) ? value.toSorted() : value);

function changedValues(before: Settings, now: Settings): Difference[] {
  const [old, fresh] = [standingPart({ ...before, corrections: [] }), standingPart({ ...now, corrections: [] })];
  const keys = new Map([...leaves(fresh), ...leaves(old)].map(([key]) => [JSON.stringify(key), key]));
  const isOfBoth = (key: Key): boolean =>
    !ENTRIES.some((section) => section === key[0]) || [old, fresh].every((side) => valueAt(side, key.slice(0, 2)));
  return [...keys.values()].filter(isOfBoth).flatMap((key): Difference[] => {
    const [was, is] = [valueAt(old, key) ?? null, valueAt(fresh, key) ?? null];
    if (comparable(was) === comparable(is)) return [];
    const params = { name: nameOf(key, now), before: valueText(key, was), now: valueText(key, is) };
    return [{ key: key.join('.'), text: { code: 'difference_value', params } }];
  });
}

const entriesOnlyIn = (one: Settings, other: Settings, change: 'added' | 'removed'): Difference[] =>
  ENTRIES.flatMap((section) =>
    Object.keys(one[section])
      .filter((id) => !Object.hasOwn(other[section], id))
      .map((id): Difference => {
        const name = section === 'lists' ? id : ruleText(id, one);
        return { key: `${section}.${id}`, text: { code: 'difference_entry', params: { change, section, name } } };
      }),
  );

/** With repeats counted. Where a row stood does not count, since a correction follows it. */
export function correctionsOnlyIn(one: readonly Correction[], other: readonly Correction[]): Correction[] {
  const meaningOf = ({ column, from, row, to }: Correction): string => JSON.stringify([column, from, row, to]);
  const counts = new Map<string, number>();
  for (const meaning of other.map(meaningOf)) counts.set(meaning, (counts.get(meaning) ?? 0) + 1);
  return one.filter((correction) => {
    const left = counts.get(meaningOf(correction)) ?? 0;
    counts.set(meaningOf(correction), left - 1);
    return left <= 0;
  });
}

function changedCorrections(before: readonly Correction[], now: readonly Correction[]): Difference[] {
  const gone = correctionsOnlyIn(before, now);
  const cell = (value: string | null | undefined): Text => value || { code: 'cell_empty' };
  const replacements = gone
    .filter(({ row }) => !row)
    .map(({ column, from, to }): Message => ({
      code: 'difference_replacement_gone',
      params: { column: { code: `field_${column}` }, from: cell(from), to: cell(to) },
    }));
  const counted = (code: MessageId, count: number): Message[] => (count ? [{ code, params: { count } }] : []);
  return [
    ...replacements,
    ...counted('difference_cells_gone', gone.length - replacements.length),
    ...counted('difference_corrections_more', correctionsOnlyIn(now, before).length),
  ].map((text) => ({ key: 'corrections', text }));
}

export const differencesOf = (before: Settings, now: Settings): Difference[] => [
  ...changedValues(before, now),
  ...entriesOnlyIn(now, before, 'added'),
  ...entriesOnlyIn(before, now, 'removed'),
  ...changedCorrections(before.corrections, now.corrections),
];
