// The input's rows in the row shape: as the matcher compares them, and as the folder keeps them.
import { isBonus } from '../../../../shared/catalogue/computed';
import type { RejectedContext } from '../../../../shared/catalogue/output-columns';
import { extraHeadings, keptCell, listSubjects } from '../../../../shared/catalogue/subjects';
import { allReasons, duplicateKeyText } from '../../../../shared/catalogue/verdict';
import { cases, when } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { rowsOn, type Day } from '../../dataset/rows/days';
import { isFrom, type StoredOrigin } from '../../dataset/rows/loaded-file';
import { CELLS_AS_READ, textList, type RowColumns } from '../../folder/source-rows/row-shape';
import type { EarlierRows } from './earlier-rows';

export interface Input {
  dataset: Dataset;
  context: RejectedContext;
  earlier: EarlierRows;
}

/** The rows inside the filters on the dates of these days or slices, with their verdict, their units and the columns of `EarlierRows`. */
export function selectedRowsOn({ dataset, earlier }: Input, days: readonly Pick<Day, 'date'>[]): Sql {
  const wanted = new Set(days.map(({ date }) => date));
  const rows = dataset.judged(rowsOn(dataset.checked.days.filter(({ date }) => wanted.has(date))));
  return dataset.computed(sql`(FROM ${rows} LEFT JOIN ${earlier} USING (_id) WHERE selected)`);
}

/** One value for the rows of a file that is at hand, and others for those that come from an output folder. */
function byOrigin({ files }: Dataset, valueOf: (origin: Partial<StoredOrigin>) => Sql): Sql {
  const branches = new Map<string, { value: Sql; own: { index: number }[] }>();
  for (const { index, stored } of files) {
    if (!stored) continue;
    const value = valueOf(stored);
    const branch = branches.get(value.render('duckdb')) ?? { value, own: [] };
    branch.own.push({ index });
    branches.set(value.render('duckdb'), branch);
  }
  return cases(
    [...branches.values()].map(({ value, own }) => [isFrom(own), value]),
    valueOf({}),
  );
}

const CORRECTED: RowColumns = {
  original: sql`original`,
  original_cells: when(sql`is_corrected`, sql`earlier_cells`),
  is_moved: sql`is_moved`,
  turn: sql`turn`,
};

function keyColumns(dataset: Dataset): RowColumns {
  const keys = extraHeadings(dataset.settings);
  const names = ({ lackedKeys }: Partial<StoredOrigin>): Sql =>
    textList(keys.map((key) => (lackedKeys?.includes(key) ? null : key)));
  return keys.length ? { key_names: byOrigin(dataset, names), key_cells: sql`extra_key` } : {};
}

/** A rejected row has no columns of lists. */
function ownColumns({ settings }: Dataset): RowColumns {
  const [kept, lists] = [settings.keep_columns, listSubjects(settings)];
  const cells = [...kept.map((_, at) => keptCell(at)), ...lists.map(({ value }) => when(sql`NOT rejected`, value))];
  return cells.length
    ? { own_names: textList([...kept, ...lists.map(({ name }) => name)]), own_cells: textList(cells) }
    : {};
}

/** Over `selectedRowsOn`, without those that no row of this input can have. The export's number is left to the caller. */
export function inputColumns({ dataset, context }: Input): RowColumns {
  const { settings, files } = dataset;
  const keyText = duplicateKeyText(settings);
  const hasEarlierRows = settings.corrections.length > 0 || files.some(({ isSavedView }) => isSavedView);
  return {
    source_id: sql`_id`,
    source_file: sql`nullif(${context.sourceFile}, '')`,
    source_line: context.sourceLine,
    rejected: sql`rejected`,
    reasons: when(sql`reasons <> 0`, allReasons(context.rules)),
    slice_country: sql`slice_country`,
    ...CELLS_AS_READ,
    total_mark: sql`total_mark`,
    is_bonus: isBonus(settings),
    is_line_total: sql`${settings.total_basis === 'line'}`,
    ...(keyText !== null && { duplicate_key: sql`${keyText}` }),
    is_rebuilt: byOrigin(dataset, ({ isRebuilt = false }) => sql`${isRebuilt}`),
    ...(files.some(({ stored }) => stored) && { lacks: byOrigin(dataset, ({ lacks = [] }) => textList(lacks)) }),
    ...(hasEarlierRows && CORRECTED),
    ...keyColumns(dataset),
    ...ownColumns(dataset),
  };
}
