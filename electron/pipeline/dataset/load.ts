import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Notice } from '../../../shared/messages';
import type { Notation } from '../../../shared/parsing/cells';
import type { Settings } from '../../../shared/settings/schema';
import { sql } from '../../../shared/sql/sql';
import { startsClean } from '../read/direct';
import { firstRows, headerNotices, openTable, shapeOf } from '../read/open-table';
import { repair, type Repaired } from '../read/repair';
import type { TableShape } from '../read/row-sorter';
import { checkUnchanged, findSources, type Source } from '../read/sources';
import type { Table } from '../read/table';
import { report } from '../task';
import type { Database } from './database';
import { loadDirectly } from './load-direct';
import { loadPacked } from './load-packed';
import { numberedRows, type Loaded, type LoadedFile } from './loaded-file';
import { decideNotation, guessNotation } from './notation';
import { repairedCells, storeRows } from './row-table';

/** What earlier attempts showed about one file. */
interface Lessons {
  needsRepair?: boolean;
  notation?: Notation;
  repaired?: Repaired;
}

/** Loads the files once, each on its best guess. */
class Attempt {
  readonly files: LoadedFile[] = [];
  readonly notices: Notice[] = [];
  /** False once the table holds rows that were read on a wrong guess. */
  isSound = true;
  rowCount = 0;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  async add(source: Source, lessons: Lessons): Promise<void> {
    const { database, settings } = this;
    const table = await openTable(source, settings.input);
    const shape = shapeOf(table, settings);
    const top = firstRows(table, shape);
    const notation = lessons.notation ?? guessNotation(table, top, settings.input);
    const file: LoadedFile = { ...source, notation, direct: false, firstRow: this.rowCount };
    const rows = sql`(SELECT * FROM ${numberedRows([file])} WHERE file = ${this.files.length})`;

    const outcome =
      !lessons.needsRepair && startsClean(table, shape, top)
        ? await loadDirectly(database, settings, { table, shape, file, rows, index: this.files.length })
        : 'failed';
    file.direct = outcome !== 'failed';

    lessons.needsRepair = outcome === 'failed' || outcome === 'wrong';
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
    const loaded = {
      table,
      rows,
      doubtfulRows: rows,
      firstRows: top,
      guess: notation,
      sheetEvidence: lessons.repaired?.sheetEvidence,
    };
    lessons.notation = await decideNotation(database, loaded, settings.input, this.notices);
    this.isSound &&= lessons.notation.decimal === notation.decimal && lessons.notation.dateOrder === notation.dateOrder;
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

/** Makes `rows`. A file that belies its first lines is read again; no file does so more than twice. */
export async function load(database: Database, settings: Settings): Promise<Loaded> {
  report(database.task, 'reading', 0);
  const notices: Notice[] = [];
  const sources = (await findSources(settings.paths.input, notices)).map((source): [Source, Lessons] => [source, {}]);
  const [only] = sources.length === 1 ? sources : [];
  const packed = only && (await loadPacked(database, settings, only[0]));
  if (packed) return { ...packed, notices: [...notices, ...packed.notices] };
  for (;;) {
    const attempt = new Attempt(database, settings);
    for (const [source, lessons] of sources) await attempt.add(source, lessons);
    if (!attempt.isSound) continue;
    for (const [, { repaired }] of sources) if (repaired) await rm(repaired.path);
    return {
      files: attempt.files,
      notices: [...notices, ...attempt.notices],
      rowCount: attempt.rowCount,
      packed: null,
    };
  }
}
