import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { FIELDS } from '../../../shared/catalogue/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { typedCell, type Notation } from '../../../shared/parsing/cells';
import type { Settings } from '../../../shared/settings/schema';
import { join as joinSql, sql, type Sql } from '../../../shared/sql/sql';
import { cleanLineCounter, countFileLines, startsClean, type LineCounter } from '../read/direct';
import { identifyingOf, kindOfAligned } from '../read/line-kinds';
import { firstRows, headerNotices, openTable, shapeOf } from '../read/open-table';
import { plainLineCounter } from '../read/plain-lines';
import { repair, type Repaired } from '../read/repair';
import { mightBeHeader, type TableShape } from '../read/row-sorter';
import { checkUnchanged, findSources, type Source } from '../read/sources';
import type { Table } from '../read/table';
import { report } from '../task';
import type { Database } from './database';
import { storePlainRows } from './lean-table';
import { numberedRows, type LoadedFile } from './loaded-file';
import { decideNotation, guessNotation } from './notation';
import { directCells, repairedCells, storeRows } from './row-table';

/** What earlier attempts showed about one file. */
interface Lessons {
  needsRepair?: boolean;
  notation?: Notation;
  repaired?: Repaired;
}

export interface Loaded {
  files: LoadedFile[];
  notices: Notice[];
}

const mightBeNoRow = (nine: readonly string[]): boolean =>
  kindOfAligned(nine) !== 'delivery' || !identifyingOf(nine).length || mightBeHeader(nine);

/** Loads the files once, each on its best guess. */
class Attempt {
  readonly files: LoadedFile[] = [];
  readonly notices: Notice[] = [];
  /** False once the table holds rows that were read on a wrong guess. */
  isSound = true;
  private rowCount = 0;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly hasOneFile: boolean,
  ) {}

  async add(source: Source, lessons: Lessons): Promise<void> {
    const { database, settings } = this;
    const table = await openTable(source, settings.input);
    const shape = shapeOf(table, settings);
    const top = firstRows(table, shape);
    const notation = lessons.notation ?? guessNotation(table, top, settings.input);
    const file: LoadedFile = { ...source, notation, direct: false, lean: false, firstRow: this.rowCount };
    const rows = sql`(SELECT * FROM ${numberedRows([file])} WHERE file = ${this.files.length})`;

    const outcome =
      !lessons.needsRepair && startsClean(table, shape, top)
        ? await this.loadDirectly(table, shape, file, rows)
        : 'failed';
    file.direct = outcome !== 'failed';
    file.lean &&= file.direct;
    lessons.needsRepair = outcome !== 'right';
    if (outcome === 'failed') await this.loadRepaired(table, shape, notation, lessons);
    this.files.push(file);
    this.rowCount = await database.count(sql`rows`);
    await checkUnchanged(source);
    if (outcome === 'wrong') {
      this.isSound = false;
      return;
    }

    this.notices.push(...headerNotices(table, shape), ...(lessons.repaired?.notices ?? []));
    if (this.rowCount === file.firstRow) this.notices.push({ code: 'no_rows', params: { file: source.name } });
    const loaded = { table, rows, firstRows: top, guess: notation, sheetEvidence: lessons.repaired?.sheetEvidence };
    lessons.notation = await decideNotation(database, loaded, settings.input, this.notices);
    this.isSound &&= lessons.notation.decimal === notation.decimal && lessons.notation.dateOrder === notation.dateOrder;
  }

  /** `failed` adds no rows; `wrong` adds rows that cannot be trusted. */
  private async loadDirectly(
    table: Table,
    shape: TableShape,
    file: LoadedFile,
    rows: Sql,
  ): Promise<'right' | 'wrong' | 'failed'> {
    const { database, settings } = this;
    const cells = directCells(shape, table.delimiter ?? ',');
    const plainLines = this.mayBePlain(table, shape, file)
      ? await this.storeWhileCounting(
          storePlainRows(cells, settings),
          table,
          plainLineCounter(shape, table.delimiter ?? ','),
        )
      : null;
    file.lean = typeof plainLines === 'number';
    const lines =
      plainLines ??
      (await this.storeWhileCounting(
        storeRows(cells, this.files.length, file.notation, settings),
        table,
        cleanLineCounter(table),
      ));
    if (lines === undefined) return 'failed';
    const count = (await database.count(sql`rows`)) - file.firstRow;
    const isRight = lines === count + 1 && !(await this.holdsOtherLines(rows));
    // The first file starts the table anew, so nothing is spoilt yet.
    if (!isRight) return this.files.length ? 'wrong' : 'failed';
    return 'right';
  }

  /** Corrections need every column stored, so a run that starts with some does not take the lean table. */
  private mayBePlain({ delimiter }: Table, { extras }: TableShape, { notation }: LoadedFile): boolean {
    const isUsualSeparator = /[,;|\t]/.test(delimiter ?? ',');
    return (
      this.hasOneFile &&
      !extras.length &&
      isUsualSeparator &&
      notation.decimal === 'point' &&
      !this.settings.corrections.length
    );
  }

  /** Null where the counter objects, which also stops a first file's load; undefined where DuckDB stored nothing. */
  private async storeWhileCounting(
    statement: Sql,
    table: Table,
    counter: LineCounter,
  ): Promise<number | null | undefined> {
    const { database } = this;
    const objection = new AbortController();
    const counting = countFileLines(table, counter, database.task).catch(() => null);
    void counting.then((lines) => lines === null && !this.files.length && objection.abort());
    const [stored, lines] = await Promise.allSettled([database.run(statement, 'reading', objection.signal), counting]);
    if (stored.status === 'fulfilled') return lines.status === 'fulfilled' ? lines.value : null;
    if (stored.reason instanceof TamizError) throw stored.reason;
    return undefined;
  }

  /** Totals, repeated headers and separator-only lines have the right width, so DuckDB takes them for rows. */
  private async holdsOtherLines(rows: Sql): Promise<boolean> {
    const suspects = sql`SELECT ${joinSql(FIELDS.map(typedCell))} FROM ${rows}
      WHERE date IS NULL OR delivery_type IS NULL OR (material IS NULL AND transport IS NULL)`;
    for await (const batch of this.database.textRows(suspects)) {
      const cells = batch.map((row) => row.map((cell) => cell ?? ''));
      if (cells.some(mightBeNoRow)) return true;
    }
    return false;
  }

  private async loadRepaired(table: Table, shape: TableShape, notation: Notation, lessons: Lessons): Promise<void> {
    const { database } = this;
    const index = this.files.length;
    if (!lessons.repaired || (table.container === 'xlsx' && lessons.repaired.decimal !== notation.decimal)) {
      lessons.repaired = await repair(
        table,
        shape,
        notation.decimal,
        join(database.scratch, `repaired-${index}.txt`),
        database.task,
      );
    }
    await database.run(
      storeRows(repairedCells(lessons.repaired.path, shape), index, notation, this.settings),
      'reading',
    );
  }
}

/** Fills the table `rows`. A file that belies its first lines is read again; no file does so more than twice. */
export async function load(database: Database, settings: Settings): Promise<Loaded> {
  report(database.task, 'reading', 0);
  const notices: Notice[] = [];
  const sources = (await findSources(settings.paths.input, notices)).map((source): [Source, Lessons] => [source, {}]);
  for (;;) {
    const attempt = new Attempt(database, settings, sources.length === 1);
    for (const [source, lessons] of sources) await attempt.add(source, lessons);
    if (!attempt.isSound) continue;
    for (const [, { repaired }] of sources) if (repaired) await rm(repaired.path);
    return { files: attempt.files, notices: [...notices, ...attempt.notices] };
  }
}
