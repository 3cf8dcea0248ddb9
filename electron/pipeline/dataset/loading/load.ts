// From the input's files to the table `rows`. DuckDB takes in one batch while the next is being read.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import { plainStages, rawCell, readingStages, typedCell } from '../../../../shared/parsing/cells';
import { FIELDS } from '../../../../shared/parsing/fields';
import type { Settings } from '../../../../shared/settings/schema';
import { join as joinSql, sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { aboutSource, firstRows, formOf, openUnlessEmpty, readRows, shapeOf } from '../../read/open-table';
import { ordinaryLines } from '../../read/lines/ordinary-line';
import { isSurelySavedView } from '../../read/header/saved-view';
import type { KeptWorkbooks } from '../../sheets/workbooks';
import type { Source } from '../../sources/source';
import { checkUnchanged, findSources } from '../../sources/sources';
import type { Table } from '../../read/table';
import { report } from '../../system/task';
import { Batch } from './batch';
import { fileNotices } from './file-notices';
import { loadLists, type LoadedList } from '../lists/lists';
import { byNotation, isFrom, type LoadedFile } from '../rows/loaded-file';
import { guessNotation, settleNotations, type ReadFile } from '../notation/notation';
import { checkPatterns } from '../checking/patterns';
import { CARRIED, cellsIn, createRows, inNotation, insertRows, repairedForm, repairedLine } from '../rows/row-table';
import type { Repair } from '../rows/repair-rows';
import { removeSubtotals } from './subtotals';
import { surveyAll } from '../notation/survey';
import { optionsForView } from '../notation/view-notation';

export interface Loaded {
  files: LoadedFile[];
  lists: LoadedList[];
  notices: Notice[];
  rowCount: number;
  /** The headings of the ignored columns, in the order of each row's `ignored`. */
  ignored: string[];
  /** Set where the rows are judged again for the folder that holds them. */
  repair?: Repair;
}

/** How many rows fit in memory beside the work on them. */
const ROWS_PER_MB = 2000;
/** Further ignored columns are not looked at for duplicates that differ. */
const MOST_IGNORED = 64;

class Loader {
  readonly ignored: string[] = [];
  /** The tolerant parsers are slow to plan and to run, so rows with only plain cells are batched apart. */
  private readonly plain = new Batch();
  private readonly untidy = new Batch();
  private sent = 0;
  /** How much of the input is read, from 0 to 1. */
  private progress = 0;
  private storing: Promise<void> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  get rowCount(): number {
    return this.plain.lines + this.untidy.lines;
  }

  /** Reads a file in the notation that its first rows suggest. */
  async read(table: Table, index: number, shareAt: (fraction: number) => number): Promise<ReadFile> {
    const { plain, untidy, settings, rowCount: rowsBefore } = this;
    const { source } = table;
    const shape = shapeOf(table, settings);
    const isSavedView = isSurelySavedView(table.header.headings);
    const options = isSavedView ? await optionsForView(source, settings) : settings.input;
    const guess = guessNotation(table, firstRows(table, shape), options);
    const { notation } = guess;
    this.ignored.push(...new Set(shape.ignored.filter((heading) => !this.ignored.includes(heading))));
    const ignored = this.ignored.slice(0, MOST_IGNORED).map((heading) => shape.ignored.indexOf(heading));
    const ofFile = { notation, extras: shape.extras.length, ignored };
    const repairs = repairedForm(shape.positions.length);
    const takeRepaired = untidy.takerFor({ form: repairs, isRepaired: true, ...ofFile }, index);
    let repaired = 0;
    const marked = new Map<number, string>();
    const { ledger, notices } = await readRows(table, shape, {
      takersOf: (layout, style) =>
        // The reasons of a saved view need the closer look.
        (isSavedView ? [] : ordinaryLines(formOf(layout, style, shape), notation)).map(
          ({ form, isPlain, pattern }) => ({
            pattern,
            take: (isPlain ? plain : untidy).takerFor({ form, isRepaired: false, ...ofFile }, index),
          }),
        ),
      onRow(row) {
        const bytes = repairedLine(row, repairs);
        takeRepaired(row.line, new DataView(bytes.buffer, bytes.byteOffset), 0, bytes.length);
        repaired++;
        if (row.totalMark) marked.set(row.line, row.raw);
      },
      onRead: async (fraction) => {
        report(this.database.task, 'reading', (this.progress = shareAt(fraction)));
        for (const batch of [plain, untidy]) if (batch.isFull) await this.send(batch);
      },
    });
    await checkUnchanged(source);
    if (this.rowCount === rowsBefore) notices.push({ code: 'no_rows', params: { file: source.name } });
    const rows = this.rowCount - rowsBefore;
    return { ...source, ...guess, options, unproven: [], index, rows, ledger, marked, repaired, isSavedView, notices };
  }

  async sendTheRest(): Promise<void> {
    for (const batch of [this.plain, this.untidy]) await this.send(batch);
  }

  /** Resolves once DuckDB has taken in all that was sent. */
  stored(): Promise<void> {
    return this.storing;
  }

  private async send(batch: Batch): Promise<void> {
    const { database, settings } = this;
    const parts = await batch.writeTo(join(database.scratch, `batch-${this.sent++}`));
    const stagesOf = batch === this.plain ? plainStages : readingStages;
    const isLarge = this.rowCount / this.progress > settings.engine.memory_limit_mb * ROWS_PER_MB;
    const store = async (): Promise<void> => {
      if (isLarge) await database.moveToDisk(sql`rows`);
      for (const [notation, own] of byNotation(parts))
        await database.run(
          insertRows(sql`(${joinSql(own.map(cellsIn), sql` UNION ALL `)})`, stagesOf(notation), settings),
        );
      for (const { path } of parts) await rm(path);
    };
    await this.storing;
    this.storing = store();
    // Its failure is raised where it is awaited.
    this.storing.catch(() => undefined);
  }
}

/** The cells are in the table as they were typed, so a file whose notation was guessed wrong need not be opened again. */
async function readAgain(database: Database, files: readonly LoadedFile[], settings: Settings): Promise<void> {
  for (const [notation, own] of byNotation(files)) {
    const cells = FIELDS.map((field) => sql`${inNotation(field, typedCell(field), notation)} AS ${rawCell(field)}`);
    await database.run(sql`
      CREATE TABLE misread AS SELECT ${CARRIED}, ${joinSql(cells)} FROM rows WHERE ${isFrom(own)};
      DELETE FROM rows WHERE ${isFrom(own)};
      ${insertRows(sql`misread`, readingStages(notation), settings)};
      DROP TABLE misread`);
  }
}

async function skipSubtotals(database: Database, files: readonly ReadFile[]): Promise<void> {
  // Each row of a saved view was a row of its original.
  const suspects = files.filter(({ marked, isSavedView }) => marked.size && !isSavedView);
  for (const { file: index, line } of await removeSubtotals(database, suspects)) {
    const file = files[index];
    if (!file) continue;
    file.rows--;
    file.ledger.skip(line, 'subtotal', file.marked.get(line) ?? '');
  }
}

const WHILE_LOADING = {
  // Each row carries its place, and keeping their order would have DuckDB copy them twice.
  preserve_insertion_order: false,
  // DuckDB takes a batch for smaller than a list, and would hold the whole batch to look the list's entries up in it.
  disabled_optimizers: 'build_side_probe_side',
};

/** `empty` are the names of those that were passed over, since they hold no delivery. */
async function readSources(
  loader: Loader,
  sources: readonly Source[],
  settings: Settings,
  workbooks: KeptWorkbooks | undefined,
): Promise<{ read: ReadFile[]; empty: string[] }> {
  const [read, empty]: [ReadFile[], string[]] = [[], []];
  const total = sources.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  try {
    for (const source of sources) {
      const shareAt = (fraction: number): number => (done + fraction * source.size) / total;
      await aboutSource(source, async () => {
        const table = await openUnlessEmpty(source, settings.input, { workbooks });
        if (table) read.push(await loader.read(table, read.length, shareAt));
        else empty.push(source.name);
      });
      done += source.size;
    }
    await loader.sendTheRest();
  } finally {
    await loader.stored();
  }
  return { read, empty };
}

export async function load(database: Database, settings: Settings, workbooks?: KeptWorkbooks): Promise<Loaded> {
  report(database.task, 'reading', 0);
  const notices: Notice[] = [];
  const sources = await findSources(settings.paths.input, notices);
  await checkPatterns(database, settings);
  const lists = await loadLists(database, settings);
  await database.run(createRows(settings));
  const loader = new Loader(database, settings);
  const { read, empty } = await database.withOptions(WHILE_LOADING, () =>
    readSources(loader, sources, settings, workbooks),
  );
  if (!read.length) throw new TamizError('folder_empty', { path: settings.paths.input.join(', ') });
  if (empty.length)
    notices.push({ code: 'files_without_rows', params: { count: empty.length, names: empty.join(', ') } });

  const surveys = await surveyAll(database, read, settings.input);
  const files = settleNotations(read, surveys);
  const isMisread = ({ index, notation }: LoadedFile): boolean => !isDeepStrictEqual(notation, read[index]?.notation);
  await readAgain(database, files.filter(isMisread), settings);
  await skipSubtotals(database, files);
  // The files of one folder may each have the same to say.
  const told = new Map(
    [...notices, ...(await fileNotices(database, files)), ...lists.flatMap((list) => list.notices)].map((notice) => [
      JSON.stringify(notice),
      notice,
    ]),
  );
  const rowCount = files.reduce((sum, { rows }) => sum + rows, 0);
  return { files, lists, notices: [...told.values()], rowCount, ignored: loader.ignored };
}
