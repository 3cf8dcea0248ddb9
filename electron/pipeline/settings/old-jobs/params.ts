import type { Notice } from '../../../../shared/messages';
import { isTree, type Tree } from '../../../../shared/settings/merge';

/** `proccess` (so spelled) says whether an entry has been run already. */
const isDone = (entry: Tree): boolean => /^(yes|s[ií]|true)$/i.test(String(entry.proccess ?? entry.process).trim());

/** The form of the lakehouse job's `params` that lists one entry for each country. */
export function listedParams(entries: unknown, _: unknown, notices: Notice[]): Tree {
  if (!Array.isArray(entries) || !entries.every(isTree)) return { filters: { selections: entries } };
  const selections = entries
    .filter((entry) => !isDone(entry))
    .map(({ start_date = null, end_date = null, country = null }) => ({ start_date, end_date, country }));
  if (!selections.length) notices.push({ code: 'params_all_done' });
  const ranges = new Set(selections.map((one) => `${one.start_date} ${one.end_date}`.replaceAll('-', '')));
  const countries = selections.map(({ country }) => country);
  return {
    // The job of this form, unlike the other, rejects a price of 0.
    rules: { price_zero: 'reject' },
    filters:
      ranges.size === 1
        ? { ...selections[0], country: countries.every(Boolean) ? countries.flat() : null }
        : { selections },
  };
}
