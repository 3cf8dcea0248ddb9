// What `repair-outliers.ts` needs from the folder: each export's usual prices, and the prices of the rows that stay.
import { isBuiltIn, ruleBit, rulesOf } from '../../../shared/catalogue/all-rules';
import { usualPrices } from '../../../shared/catalogue/price-outliers';
import { extraHeadings } from '../../../shared/catalogue/subjects';
import { bits } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { anyOf, when, withStages } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { PRICED_COLUMNS, STAYING_PRICES } from '../dataset/checking/repair-outliers';
import { namingDamaged } from '../folder/source-rows/entries';
import { hasReason } from '../folder/source-rows/rebuild';
import { isMonthFile } from '../folder/source-rows/row-index';
import { asRead, keyCell, textList, withValues } from '../folder/source-rows/row-shape';
import { originIn, readKeptFiles, setFile, USUAL_PRICES_FILE } from '../folder/source-rows/source-sets';
import type { SourceRows } from '../from-folder/read-source-rows';

/** Rows of the row shape, as they were judged, with what `usualPrices` needs. */
function asPriced(rows: Sql, settings: Settings): Sql {
  const rejecting = rulesOf(settings).filter(
    ({ id, severity }) => isBuiltIn(id) && severity === 'reject' && id !== 'duplicate' && id !== 'price_outlier',
  );
  // Any rule that rejects keeps a row from being looked at, so one stands for all.
  const failures = when(anyOf(rejecting.map(({ id }) => hasReason(id))), bits(ruleBit('malformed_row')), 0);
  return withStages(withValues(rows), [{ failures, extra_key: textList(extraHeadings(settings).map(keyCell)) }]);
}

/** `stays` tells those of the source's rows. An export that had the rule off gets its usual prices from all its source rows. */
export async function loadUsualPrices(
  database: Database,
  settings: Settings,
  root: string,
  { table, sets }: SourceRows,
  stays: Sql,
): Promise<void> {
  await database.run(sql`CREATE OR REPLACE TABLE usual_prices
      (usual_country VARCHAR, usual_material VARCHAR, usual_price DOUBLE, usual_per_unit DOUBLE, usual_set VARCHAR, is_first BOOLEAN);
    CREATE OR REPLACE TABLE ${STAYING_PRICES} AS SELECT ${originIn(sql`source_set`)} AS origin_set, ${PRICED_COLUMNS}
      FROM ${asPriced(sql`(FROM ${table} WHERE ${stays} AND NOT is_rebuilt)`, settings)}`);
  for (const [set, { parts }] of sets) {
    const isKept = parts.includes(USUAL_PRICES_FILE);
    const paths = (isKept ? [USUAL_PRICES_FILE] : parts.filter(isMonthFile)).map((part) => setFile(root, set, part));
    const rows = readKeptFiles(paths);
    const prices = isKept ? rows : sql`(${usualPrices(asPriced(asRead(rows), settings), settings)})`;
    await namingDamaged(
      database,
      paths,
      database.run(sql`INSERT INTO usual_prices SELECT *, ${set}, true FROM ${prices}`),
    );
  }
}
