// The input's rows in the row shape: as the matcher compares them, and as the folder keeps them.
import { isBonus } from '../../../../shared/catalogue/computed';
import type { RejectedContext } from '../../../../shared/catalogue/output-columns';
import { extraHeadings, keptCell, listSubjects } from '../../../../shared/catalogue/subjects';
import { allReasons } from '../../../../shared/catalogue/verdict';
import { cases, when } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { rowsOn } from '../../dataset/rows/days';
import { isFrom, type StoredOrigin } from '../../dataset/rows/loaded-file';
import { CELLS_AS_READ, textList, type RowColumns } from '../../folder/source-rows/row-shape';
import type { EarlierRows } from './earlier-rows';

export interface Input {
  dataset: Dataset;
  context: RejectedContext;
  earlier: EarlierRows;
}

/** The rows of these dates inside the filters, with their verdict, their units and the columns of `EarlierRows`. */
export function selectedRowsOn({ dataset, earlier }: Input, dates: readonly (string | null)[]): Sql {
  const wanted = new Set(dates);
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

/** Over `selectedRowsOn`. The export's number is left to the caller. */
export function inputColumns({ dataset, context }: Input): RowColumns {
  const { settings } = dataset;
  const [keys, lists] = [extraHeadings(settings), listSubjects(settings)];
  return {
    ...CELLS_AS_READ,
    total_mark: sql`total_mark`,
    is_moved: sql`is_moved`,
    turn: sql`turn`,
    is_bonus: isBonus(settings),
    is_line_total: sql`${settings.total_basis === 'line'}`,
    rejected: sql`rejected`,
    slice_country: sql`slice_country`,
    original: sql`original`,
    original_cells: when(sql`is_corrected`, sql`earlier_cells`),
    key_names: byOrigin(dataset, ({ lackedKeys }) =>
      textList(keys.map((key) => (lackedKeys?.includes(key) ? null : key))),
    ),
    key_cells: sql`extra_key`,
    own_names: textList([...settings.keep_columns, ...lists.map(({ name }) => name)]),
    // A rejected row has no columns of lists.
    own_cells: textList([
      ...settings.keep_columns.map((_, at) => keptCell(at)),
      ...lists.map(({ value }) => when(sql`NOT rejected`, value)),
    ]),
    lacks: byOrigin(dataset, ({ lacks = [] }) => textList(lacks)),
    reasons: when(sql`reasons <> 0`, allReasons(context.rules)),
    source_id: sql`_id`,
    source_file: context.sourceFile,
    source_line: context.sourceLine,
    is_rebuilt: byOrigin(dataset, ({ isRebuilt = false }) => sql`${isRebuilt}`),
  };
}
