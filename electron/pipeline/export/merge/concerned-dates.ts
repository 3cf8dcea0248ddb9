// The dates whose stored rows an export must look at. A pair need not be on the date that the input gives its row.
import { asText, tableOf } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { entriesIn, monthOf, type RowIndex } from '../../folder/source-rows/row-index';
import type { Input } from './input-rows';

type Dates = (string | null)[];

/**
 * The input's own dates, those that its rows had before their corrections, and those to which a correction has moved a stored
 * row of any of these. Then the rows without a date, and under `replace` those without a country that may go with their file.
 */
export async function concernedDates(
  { dataset, earlier }: Input,
  index: RowIndex,
  own: Dates,
): Promise<Set<string | null>> {
  const { database, settings } = dataset;
  const dates = new Set([...own, null]);
  const add = async (rows: Sql): Promise<void> => {
    const found = await database.rows<{ day: string | null }>(
      sql`SELECT DISTINCT ${asText(sql`date`)} AS day FROM ${rows}`,
    );
    for (const { day } of found) dates.add(day);
  };
  await add(sql`(SELECT original.date FROM ${earlier})`);
  if (!index.months.length) return dates;

  const soFar = tableOf(
    [...dates].map((day) => ({ day })),
    { day: 'DATE' },
  );
  const entries = entriesIn(index);
  await add(
    sql`(FROM ${entries} SEMI JOIN ${soFar} ON moved_from[1] IS NOT DISTINCT FROM day WHERE moved_from IS NOT NULL)`,
  );
  const exports = sql`SELECT source_export FROM ${entriesIn(index, [...dates].map(monthOf))}`;
  if (settings.output.existing === 'replace')
    await add(sql`(FROM ${entries} WHERE slice_country IS NULL AND source_export IN (${exports}))`);
  return dates;
}
