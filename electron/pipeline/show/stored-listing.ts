// A folder's rows as a listing, so that they are paged, searched, added up and saved as an open file's are.
import { rulesOf } from '../../../shared/catalogue/all-rules';
import type { ColumnId } from '../../../shared/catalogue/columns';
import { isBonus, isRoutine, totalOf } from '../../../shared/catalogue/computed';
import type { CleanColumn } from '../../../shared/catalogue/output-columns';
import { isInsideFilters } from '../../../shared/catalogue/verdict';
import { PRICE_TYPE, QUANTITY_TYPE } from '../../../shared/parsing/cells';
import { FIELD, FIELDS, isHeader } from '../../../shared/parsing/fields';
import { cleanCell } from '../../../shared/parsing/text';
import type { Reason, Row, View } from '../../../shared/review';
import { allOf, withStages, type Stage } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import { CODE_KEYS, ownKey } from '../../../shared/totals';
import { listed, listedText, plainReader, type ListedColumn, type Listing } from '../review/listing';
import { keysOver, type Measures } from '../review/measures';
import { pricesGrowWithQuantity } from '../review/price-meaning';
import type { Contents } from './contents';
import { sourceColumns } from './source-columns';
import { storedColumns, storedTable } from '../folder/data/stored-table';

/** Enough for a sample of their prices. */
const SAMPLED_FILES = 60;
const UNKNOWN = sql`NULL::BOOLEAN`;

type Side = Pick<Listing, 'prepared' | 'condition' | 'columns' | 'read'> & { measures: Measures };

const ownKeys = ({ layout }: Contents, columns: readonly CleanColumn[]): [string, Sql][] =>
  columns.filter((column) => layout.ownColumns.includes(column.name)).map((own) => [ownKey(own.name), own.value]);

function cleanSide(contents: Contents, columns: readonly CleanColumn[]): Side {
  const { database, files, job } = contents;
  const { settings } = job;
  const valueOf = (wanted: ColumnId): Sql | undefined => columns.find(({ id }) => id === wanted)?.value;
  const [type, category] = [valueOf('delivery_type'), valueOf('delivery_category')];
  const [routineUnits, bonusUnits] = [valueOf('routine_units'), valueOf('bonus_units')];
  const units = valueOf('units') ?? (routineUnits && bonusUnits && sql`(${routineUnits} + ${bonusUnits})`);
  const flag = (id: ColumnId): Sql | undefined => valueOf(id) && sql`CAST(${valueOf(id) ?? null} AS BOOLEAN)`;
  // What a row says of itself comes first, since the lists of types may have changed since it was stored.
  const storedBonus =
    flag('is_bonus') ??
    (flag('is_routine') && sql`(NOT ${flag('is_routine') ?? null})`) ??
    (category && sql`(${category} = 'BONIFICACION')`) ??
    (bonusUnits && sql`(${bonusUnits} <> 0)`);
  const [routine, bonus] = storedBonus
    ? [sql`(NOT ${storedBonus})`, storedBonus]
    : type
      ? [isRoutine(settings), isBonus(settings)]
      : [UNKNOWN, UNKNOWN];
  const values: Stage = {
    units: units ?? sql`NULL::${QUANTITY_TYPE}`,
    price: valueOf('price') ?? sql`NULL::${PRICE_TYPE}`,
    delivery_type: type ?? asText(null),
  };
  const prepared = (rows: Sql): Sql => withStages(rows, [values]);
  const sample = sql`(SELECT country, price, ${valueOf('material') ?? asText(null)} AS material,
      ${valueOf('unit') ?? asText(null)} AS unit, units AS quantity
    FROM ${prepared(storedTable(contents, files.slice(-SAMPLED_FILES), false))})`;
  const listedColumns = columns.map(listed);
  const read = plainReader(database, listedColumns);
  return {
    prepared,
    condition: sql`true`,
    columns: listedColumns,
    read: (rows, order) => read(prepared(rows), order),
    measures: {
      keys: keysOver([
        ...CODE_KEYS.flatMap((key) =>
          columns
            .filter(({ id }) => id === key)
            .slice(0, 1)
            .map(({ value }) => [key, value] as const),
        ),
        ...ownKeys(contents, columns),
      ]),
      amounts: {
        units: sql`units`,
        total: valueOf('price') ? totalOf(settings) : (valueOf('total') ?? sql`NULL::${QUANTITY_TYPE}`),
        isRoutine: units ? routine : UNKNOWN,
        isBonus: units ? bonus : UNKNOWN,
      },
      settings,
      areLineAmounts: () => pricesGrowWithQuantity(database, sample),
    },
  };
}

/** The cells as typed stay text. An amount sorts as a number where it plainly is one. */
function listedAsTyped(column: CleanColumn): ListedColumn {
  const { name: id, value } = column;
  if (id === 'fecha_proceso') return listedText(id, 'date', value, sql`date`);
  const isAmount = isHeader(id) && FIELD[id].kind === 'amount';
  return isAmount ? listedText(id, 'text', value, sql`(TRY_CAST(${value} AS DOUBLE), ${value})`) : listed(column);
}

function rejectedSide(contents: Contents, columns: readonly CleanColumn[], reason: string | undefined): Side {
  const { settings, profile } = contents.job;
  const placeOf = (wanted: string): number => columns.findIndex((column) => column.name === wanted);
  const valueOf = (wanted: string): Sql => columns[placeOf(wanted)]?.value ?? name(wanted);
  const listedColumns = columns.map((column) => ({
    ...listedAsTyped(column),
    rank: Number(column.name !== profile.reason_column),
  }));
  const read = plainReader(contents.database, listedColumns);
  // A stored row names its rules, but not which of a rule's columns was at fault.
  const fields = new Map(rulesOf(settings).map(({ id, tests }) => [id, tests.length === 1 ? tests[0]?.column : null]));
  function withReasons(row: Row): Row {
    const cell = (wanted: string): string | null => row.cells[placeOf(wanted)] ?? null;
    const reasons = (cell('all_reasons')?.split(';') ?? []).map((rule): Reason => {
      const field = fields.get(rule) ?? null;
      return { rule, field, value: cell(rule === 'duplicate' ? 'duplicate_of' : (field ?? '')) };
    });
    return {
      ...row,
      reasons,
      file: cell('source_file') ?? '',
      line: Number(cell('source_line')),
      raw: cell('raw_record'),
    };
  }
  const codes = FIELDS.filter(({ column }) => (CODE_KEYS as readonly string[]).includes(column));
  return {
    prepared: (rows) => rows,
    condition: reason ? sql`list_contains(string_split(${valueOf('all_reasons')}, ';'), ${reason})` : sql`true`,
    columns: listedColumns,
    async *read(rows, order) {
      for await (const batch of read(rows, order)) yield batch.map(withReasons);
    },
    measures: {
      keys: keysOver([
        ['reason', valueOf(profile.reason_column)],
        ...codes.map((field) => [field.column, cleanCell(field, valueOf(field.header))] as const),
        ...ownKeys(contents, columns),
      ]),
      amounts: null,
      settings,
      areLineAmounts: () => Promise.resolve(false),
    },
  };
}

/** Over the files themselves, which suits one pass. For pages, `table` is replaced by a copy. */
export function storedListing(
  contents: Contents,
  { reason, hasSource }: Pick<View, 'reason' | 'hasSource'> = {},
): Listing & Side {
  const { database, layout, files, job } = contents;
  const columns = [...storedColumns(contents), ...(hasSource ? sourceColumns(contents) : [])];
  const side = layout.side === 'clean' ? cleanSide(contents, columns) : rejectedSide(contents, columns, reason);
  return {
    ...side,
    database,
    revision: '',
    table: storedTable(contents, files, false),
    condition: allOf([isInsideFilters(job.settings, sql`date`, sql`country`), side.condition]),
    order: sql`_id`,
  };
}
