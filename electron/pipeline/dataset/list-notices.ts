// What there is to say about the lists, once they have met the rows.
import { listDoubts, type ListDoubt } from '../../../shared/catalogue/list-doubts';
import { fitsEntry } from '../../../shared/catalogue/lists';
import { listColumn } from '../../../shared/catalogue/subjects';
import { verdictStages } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import { withStages } from '../../../shared/sql/compose';
import { sql } from '../../../shared/sql/sql';
import { remembered } from './advice';
import type { Dataset } from './dataset';
import { faultsMessage } from './lists/list-values';
import { listError } from './lists/lists';

/** Fails where a row needs a faulty entry: for the factor of its unit, or because no sound entry fits it. */
async function faultNotices(dataset: Dataset): Promise<Notice[]> {
  const { settings } = dataset;
  const notices: Notice[] = [];
  for (const [at, [id, list]] of Object.entries(settings.lists).entries()) {
    const { faults = [], faultyEntries } = dataset.lists[at] ?? {};
    if (!faults.length || !faultyEntries) continue;
    const needed = await remembered<{ fault: number }>(
      dataset,
      sql`SELECT DISTINCT fault FROM rows JOIN ${faultyEntries} ON ${fitsEntry(list, at, settings)}
      WHERE if(fault_unit IS NULL, ${listColumn(at, 'line')} IS NULL, unit = fault_unit)`,
    );
    const places = new Set(needed.map(({ fault }) => fault));
    const neededFirst = [true, false].flatMap((isNeeded) =>
      faults.filter((_, place) => places.has(place) === isNeeded),
    );
    const params = { list: id, count: faults.length, faults: faultsMessage(neededFirst) };
    if (places.size)
      throw listError(id, list, { code: 'list_faults_needed', params: { ...params, needed: places.size } });
    notices.push({ code: 'list_faults_unused', params });
  }
  return notices;
}

export async function listNotices(dataset: Dataset): Promise<Notice[]> {
  const faults = await faultNotices(dataset);
  const { settings } = dataset;
  // Without the filters, so that the answer outlasts their changes.
  const unfiltered = { ...settings, filters: { start_date: null, end_date: null, country: null, selections: null } };
  const query = listDoubts(withStages(sql`rows`, verdictStages(unfiltered)), settings);
  const doubts = query ? await remembered<ListDoubt>(dataset, query) : [];
  return [
    ...faults,
    ...doubts.map(({ code, list_id: list, n: count, example }): Notice => ({
      code,
      params: { list, count, value: example ?? { code: 'example_blank' } },
    })),
  ];
}
