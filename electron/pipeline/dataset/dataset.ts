import type { RunContext } from '../../../shared/catalogue/columns';
import { computedStages } from '../../../shared/catalogue/computed';
import { verdictStages } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { Correction, Settings } from '../../../shared/settings/schema';
import { withStages } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import { Database } from '../database/database';
import type { KeptWorkbooks } from '../sheets/workbooks';
import type { Task } from '../system/task';
import { check, checkAgain, type Checked } from './checking/check';
import type { LoadedList } from './lists/lists';
import { load, type Loaded } from './loading/load';
import { fileName, type LoadedFile } from './rows/loaded-file';
import type { Repair } from './rows/repair-rows';

export const timestampNow = (): string => new Date().toISOString().replace(/\.\d+/, '');

/** Settings under which the same files give the same table. */
export function readingKey(settings: Settings): string {
  const { paths, input, duplicate_key: key, keep_columns: kept, engine } = settings;
  const lists = Object.entries(settings.lists).map(([id, list]) => [id, { ...list, missing: undefined }]);
  return JSON.stringify([paths.input, paths.mended, input, key, kept, lists, engine]);
}

/** What mended sheets add to the recipe. */
export interface Mending {
  corrections: Correction[];
  notices: Notice[];
}

/** The input, read once, under one set of settings and for one task. */
export class Dataset {
  readonly files: readonly LoadedFile[];
  readonly lists: readonly LoadedList[];
  readonly notices: readonly Notice[];
  readonly rowCount: number;
  readonly ignored: readonly string[];
  readonly repair: Repair | undefined;

  private constructor(
    readonly database: Database,
    readonly settings: Settings,
    private readonly loaded: Loaded,
    readonly checked: Checked,
    /** Goes up whenever the rows change, so that tables made from them know they are stale. */
    readonly revision: number,
    private readonly mending: Mending = { corrections: [], notices: [] },
  ) {
    ({
      files: this.files,
      lists: this.lists,
      rowCount: this.rowCount,
      ignored: this.ignored,
      repair: this.repair,
    } = loaded);
    this.notices = [...loaded.notices, ...mending.notices];
  }

  static open(settings: Settings, task: Task = {}, workbooks?: KeptWorkbooks): Promise<Dataset> {
    return Dataset.openWith(settings, task, (database) => load(database, settings, workbooks));
  }

  /** `fill` makes the table `rows`. */
  static async openWith(
    settings: Settings,
    task: Task,
    fill: (database: Database) => Promise<Loaded>,
  ): Promise<Dataset> {
    const database = await Database.open(settings.engine, task);
    try {
      const loaded = await fill(database);
      return new Dataset(database, settings, loaded, await check(database, loaded.files, settings), 0);
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /**
   * The dataset that takes this one's place, for settings with the same `readingKey`. It does not read again.
   * After a failure or a cancel, this one still stands.
   */
  async under(wanted: Settings, task: Task = {}, mending: Mending = this.mending): Promise<Dataset> {
    const database = this.database.under(task);
    const settings = mending.corrections.length
      ? { ...wanted, corrections: [...wanted.corrections, ...mending.corrections] }
      : wanted;
    const checked = await checkAgain(database, this.files, [this.settings, settings], this.checked);
    return new Dataset(
      database,
      settings,
      this.loaded,
      checked ?? this.checked,
      this.revision + (checked ? 1 : 0),
      mending,
    );
  }

  /** Adds the verdict to `source`: every row by default, or a table of counts. */
  judged(source: Sql = sql`rows`): Sql {
    return withStages(source, verdictStages(this.settings));
  }

  /** Adds units and totals to rows. */
  computed(source: Sql): Sql {
    return withStages(source, computedStages(this.settings));
  }

  context(timestamp: string = timestampNow()): RunContext {
    const countries = this.checked.countries.map(({ country }) => country);
    return { settings: this.settings, timestamp: sql`${timestamp}`, sourceFile: fileName(this.files), countries };
  }

  close(): Promise<void> {
    return this.database.close();
  }
}
