import type { RunContext } from '../../../shared/catalogue/columns';
import { computedStages } from '../../../shared/catalogue/computed';
import { SLICE_COUNTRY, verdictStages } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { withStages } from '../../../shared/sql/compose';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import type { PackedRows } from '../packed/packed-rows';
import type { Task } from '../task';
import { applyChange, changeBetween } from './change';
import { correct } from './correct';
import { Database } from './database';
import { findTwins } from './duplicates';

import { load } from './load';
import { fileName, numberedRows, type Loaded, type LoadedFile } from './loaded-file';
import { unpack } from './unpack';

export const timestampNow = (): string => new Date().toISOString().replace(/\.\d+/, '');

/** Settings under which the same files give the same table. */
export const readingKey = (settings: Settings): string =>
  JSON.stringify([settings.paths.input, settings.input, settings.duplicate_key, settings.engine]);

/** Rows are counted by all that decides their fate, so a filter or a severity needs only this small table. */
const countRows = (source: Sql, weight: Sql): Sql => sql`CREATE OR REPLACE TABLE counts AS
  SELECT date, ${SLICE_COUNTRY} AS country, known_country, failures, CASE WHEN twin IS NOT NULL THEN 0 END AS twin,
    CAST(sum(${weight}) AS BIGINT) AS n, count_if(price_rounded OR quantity_rounded) AS rounded
  FROM ${source} GROUP BY 1, 2, 3, 4, 5`;

/** The input, read once. It follows changes of rules and corrections without reading again. */
export class Dataset {
  /** Goes up whenever the rows change, so that tables made from them know they are stale. */
  revision = 0;
  /** The dates of all rows that the latest revision changed, where it changed only cells other than dates. */
  changedDates: string[] | null = null;
  /** Every readable country, with its rows. */
  countries: { country: string; rows: number }[] = [];
  /** Every month with a row, as `YYYY-MM`. */
  months: string[] = [];

  readonly files: readonly LoadedFile[];
  readonly notices: readonly Notice[];
  readonly rowCount: number;
  /** A plain file's rows, for as long as no rule or correction has changed them. */
  packed: PackedRows | null;
  private hasTable: boolean;

  private constructor(
    readonly database: Database,
    loaded: Loaded,
    private applied: Settings,
  ) {
    ({ files: this.files, notices: this.notices, rowCount: this.rowCount, packed: this.packed } = loaded);
    this.hasTable = !loaded.packed;
  }

  static async open(settings: Settings, task: Task = {}): Promise<Dataset> {
    const database = await Database.open(settings.engine);
    let dataset: Dataset | undefined;
    try {
      database.task = task;
      dataset = new Dataset(database, await load(database, settings), settings);
      if (settings.corrections.length) await correct(database, dataset.files, settings, []);
      if (!dataset.packed) await findTwins(database, dataset.files, settings, sql`true`);
      await dataset.count(dataset.packed ? 'row_groups' : 'rows');
      return dataset;
    } catch (error) {
      await (dataset ?? database).close();
      throw error;
    }
  }

  get settings(): Settings {
    return this.applied;
  }

  /** Makes `rows` a table, which can be changed and is quick to ask again and again. One export needs neither. */
  async fillTable(): Promise<void> {
    if (this.packed && !this.hasTable) await unpack(this.database, this.packed, this.applied);
    this.hasTable = true;
  }

  /** Takes on settings with the same `readingKey`. A failure or cancel leaves the rows as they were. */
  async apply(settings: Settings): Promise<void> {
    const change = changeBetween(this.applied, settings);
    if (change) {
      await this.fillTable();
      this.changedDates = await this.database.transaction(async () => {
        const dates = await applyChange(this.database, this.files, change);
        await this.count('rows');
        return dates;
      });
      this.revision++;
      this.dropPacked();
    }
    this.applied = settings;
  }

  /** Adds the verdict to `source`: every row by default, or a table of counts. */
  judged(source: Sql = numberedRows(this.files)): Sql {
    return withStages(source, verdictStages(this.settings));
  }

  /** Adds units and totals to rows. */
  computed(source: Sql): Sql {
    return withStages(source, computedStages(this.settings));
  }

  context(timestamp: string = timestampNow()): RunContext {
    const countries = this.countries.map(({ country }) => country);
    return { settings: this.settings, timestamp: sql`${timestamp}`, sourceFile: fileName(this.files), countries };
  }

  close(): Promise<void> {
    this.dropPacked();
    return this.database.close();
  }

  private dropPacked(): void {
    this.packed?.store.close();
    this.packed = null;
  }

  private async count(counted: 'rows' | 'row_groups'): Promise<void> {
    await this.database.run(countRows(name(counted), counted === 'rows' ? sql`1` : sql`n`));
    const countries = await this.database.rows<Dataset['countries'][number]>(
      sql`SELECT country, sum(n) AS rows FROM counts WHERE known_country GROUP BY country ORDER BY country`,
    );
    const months = await this.database.rows<{ month: string }>(
      sql`SELECT DISTINCT strftime(date, '%Y-%m') AS month FROM (SELECT DISTINCT date FROM counts) WHERE date IS NOT NULL ORDER BY month`,
    );
    [this.countries, this.months] = [countries, months.map(({ month }) => month)];
  }
}
