import type { RunContext } from '../../../shared/catalogue/columns';
import { computedStages } from '../../../shared/catalogue/computed';
import { duplicateKey, failures, SLICE_COUNTRY, verdictStages } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { withStages } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Task } from '../task';
import { correct, TOUCHED_KEYS } from './correct';
import { Database } from './database';
import { findTwins, twinEligibility } from './duplicates';
import { WIDEN_TABLE } from './lean-table';
import { load } from './load';
import { fileName, numberedRows, type LoadedFile } from './loaded-file';

export const timestampNow = (): string => new Date().toISOString().replace(/\.\d+/, '');

const same = (a: Sql, b: Sql): boolean => a.render('duckdb') === b.render('duckdb');

/** Settings under which the same files give the same table. */
export const readingKey = (settings: Settings): string =>
  JSON.stringify([settings.paths.input, settings.input, settings.duplicate_key, settings.engine]);

/** Rows are counted by all that decides their fate, so a filter or a severity needs only this small table. */
const COUNT_ROWS = sql`CREATE OR REPLACE TABLE counts AS
  SELECT date, ${SLICE_COUNTRY} AS country, known_country, failures, CASE WHEN twin IS NOT NULL THEN 0 END AS twin,
    count(*) AS n, count_if(price_rounded OR quantity_rounded) AS rounded
  FROM rows GROUP BY 1, 2, 3, 4, 5`;

/** The input, read once and held in DuckDB. It follows changes of rules and corrections without reading again. */
export class Dataset {
  /** Goes up whenever the rows change, so that tables made from them know they are stale. */
  revision = 0;
  /** The dates of all rows that the latest revision changed, where it changed only cells other than dates. */
  changedDates: string[] | null = null;
  /** Every readable country, with its rows. */
  countries: { country: string; rows: number }[] = [];

  private constructor(
    readonly database: Database,
    readonly files: readonly LoadedFile[],
    readonly notices: readonly Notice[],
    private applied: Settings,
  ) {}

  static async open(settings: Settings, task: Task = {}): Promise<Dataset> {
    const database = await Database.open(settings.engine);
    try {
      database.task = task;
      const { files, notices } = await load(database, settings);
      if (settings.corrections.length) await correct(database, files, settings, []);
      await findTwins(database, files, settings, sql`true`);
      const dataset = new Dataset(database, files, notices, settings);
      await dataset.count();
      return dataset;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  get settings(): Settings {
    return this.applied;
  }

  /** Takes on settings with the same `readingKey`. A failure or cancel leaves the rows as they were. */
  async apply(settings: Settings): Promise<void> {
    const { database, files, applied } = this;
    const rulesChanged = !same(failures(settings), failures(applied));
    const cellsChanged = JSON.stringify(settings.corrections) !== JSON.stringify(applied.corrections);
    const allTwinsChanged =
      !same(twinEligibility(settings), twinEligibility(applied)) ||
      (rulesChanged && !duplicateKey(settings).coversAllFields);
    if (cellsChanged) await this.widen();
    const movesRows = [...applied.corrections, ...settings.corrections].some(
      ({ column }) => column === 'fecha_proceso',
    );
    let changedDates: string[] | null = null;
    if (rulesChanged || cellsChanged || allTwinsChanged) {
      await database.run(sql`BEGIN`);
      try {
        if (rulesChanged)
          await database.run(
            sql`UPDATE rows SET failures = ${failures(settings)} WHERE failures <> ${failures(settings)}`,
          );
        if (cellsChanged) await correct(database, files, settings, applied.corrections);
        if (cellsChanged || allTwinsChanged) {
          const scope = allTwinsChanged ? sql`true` : TOUCHED_KEYS;
          await database.run(sql`UPDATE rows SET twin = NULL WHERE twin IS NOT NULL AND ${scope}`);
          await findTwins(database, files, settings, scope);
        }
        if (!rulesChanged && !allTwinsChanged && !movesRows) {
          const dates = await database.rows<{ day: string }>(
            sql`SELECT DISTINCT CAST(date AS VARCHAR) AS day FROM rows WHERE date IS NOT NULL AND ${TOUCHED_KEYS}`,
          );
          changedDates = dates.map(({ day }) => day);
        }
        await this.count();
      } catch (error) {
        await database.always(sql`ROLLBACK`);
        throw error;
      }
      await database.always(sql`COMMIT`);
      this.revision++;
      this.changedDates = changedDates;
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
    return this.database.close();
  }

  private async widen(): Promise<void> {
    const [file] = this.files;
    if (!file?.lean) return;
    await this.database.run(WIDEN_TABLE, 'checking');
    file.lean = false;
  }

  private async count(): Promise<void> {
    await this.database.run(COUNT_ROWS);
    this.countries = await this.database.rows(
      sql`SELECT country, sum(n) AS rows FROM counts WHERE known_country GROUP BY country ORDER BY country`,
    );
  }
}
