// A name is not a file's identity. An input is an earlier one, sent again, only where it also covers what that one held.
import { SLICE_COUNTRY } from '../../../../shared/catalogue/verdict';
import { asText } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { fileIndexOf } from '../../dataset/rows/loaded-file';
import type { Origin } from '../../folder/history/origins';
import { pathPartsOf } from '../../sources/names';

type Input = Origin['inputs'][number];

async function inputsOf(dataset: Dataset, only: Sql): Promise<Input[]> {
  const slices = sql`(SELECT DISTINCT ${fileIndexOf()} AS file, date, ${SLICE_COUNTRY} AS country, known_country,
    0 AS failures, NULL AS twin FROM rows WHERE date IS NOT NULL)`;
  const found = await dataset.database.rows<{ file: number; dates: string[]; countries: (string | null)[] }>(sql`
    SELECT file, list(DISTINCT ${asText(sql`date`)}) AS dates, list(DISTINCT country) AS countries
    FROM ${dataset.judged(slices)} WHERE ${only} GROUP BY file`);
  return dataset.files.map((source) => {
    const { dates = [], countries = [] } = found.find(({ file }) => file === source.index) ?? {};
    return {
      name: pathPartsOf(source).at(-1) ?? '',
      source: source.name,
      dates: dates.sort(),
      countries: countries.flatMap((country) => country ?? []).sort(),
    };
  });
}

/** What this export takes of each input. */
export const inputOrigins = (dataset: Dataset): Promise<Input[]> => inputsOf(dataset, sql`selected`);

/** An input without a date can be told from no other. Countries count too, since each may have a file of its own. */
const covers = (now: Input, earlier: Input): boolean =>
  now.name === earlier.name &&
  earlier.dates.length > 0 &&
  earlier.dates.every((date) => now.dates.includes(date)) &&
  earlier.countries.every((country) => now.countries.includes(country));

/** For each of these origins, the `source_file` of its inputs that the dataset holds again. */
export async function sourcesSentAgain(dataset: Dataset, origins: readonly Origin[]): Promise<Map<Origin, string[]>> {
  // A saved view holds only some rows, so it is no file sent again, whatever its name.
  const inputs = (await inputsOf(dataset, sql`true`)).filter((_, at) => !dataset.files[at]?.isSavedView);
  const sourcesOf = (origin: Origin): string[] =>
    origin.inputs.filter((earlier) => inputs.some((now) => covers(now, earlier))).map(({ source }) => source);
  return new Map([...new Set(origins)].map((origin) => [origin, sourcesOf(origin)]));
}
