import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { describeError, TamizError } from '../../../shared/errors';
import type { Progress } from '../../../shared/results';
import type { Settings } from '../../../shared/settings/schema';
import { join as joinSql, name, sql, type Sql, type SqlValue } from '../../../shared/sql/sql';
import { explained, withSystemCode } from '../system/system-errors';
import { stopIfCancelled, type Task } from '../system/task';
import { databasePath } from './paths';
import { rowsOf } from './results';
import { removeFolder } from '../system/files';
import { createScratch } from './scratch';

const POLL_MS = 50;
/** Each query holds one of Node's four I/O threads. */
const MAX_LANES = 4;
const MEMORY_PER_THREAD_MB = 100;

/** Doubled quotes and decoding can make a line several times as long as the record of 1 MB that it holds. */
const MAX_LINE_BYTES = 4 * 2 ** 20;

export const CSV_DIALECT: Sql = sql`auto_detect = false, quote = '"', escape = '"', compression = 'none',
  hive_partitioning = false, max_line_size = ${MAX_LINE_BYTES}, buffer_size = ${2 * MAX_LINE_BYTES}`;

const countOf = (source: Sql): Sql => sql`SELECT count(*) AS n FROM ${source}`;

/** One of the connections that work side by side. */
export interface Lane {
  run: (statement: Sql) => Promise<void>;
  count: (source: Sql) => Promise<number>;
}

interface Engine {
  instance: DuckDBInstance;
  connection: DuckDBConnection;
  threads: number;
  scratch: string;
  inTransaction: boolean;
  isOnDisk: boolean;
  /** See `once`. */
  made: Map<string, { key: string; value: unknown }>;
}

/** An in-memory DuckDB that spills to its own scratch folder. Its task's signal interrupts its queries. */
export class Database {
  readonly scratch: string;
  private readonly connection: DuckDBConnection;

  private constructor(
    private readonly engine: Engine,
    readonly task: Task,
  ) {
    ({ scratch: this.scratch, connection: this.connection } = engine);
  }

  static async open(
    { memory_limit_mb: memory, temp_dir: parent }: Settings['engine'],
    task: Task = {},
  ): Promise<Database> {
    const scratch = await createScratch(parent);
    const threads = Math.min(availableParallelism(), Math.floor(memory / MEMORY_PER_THREAD_MB));
    const instance = await DuckDBInstance.create(':memory:', {
      threads: String(threads),
      memory_limit: `${memory}MB`,
      temp_directory: databasePath(join(scratch, 'spill')),
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      enable_external_file_cache: 'false',
      // A checkpoint rewrites the tables even in memory, and nothing here outlives the process.
      checkpoint_threshold: '1000TB',
      // They return freed memory to the system, which lowers a large table's peak by about 100 MB.
      allocator_background_threads: 'true',
    });
    const connection = await instance.connect();
    // Left alone, these follow the machine, and a stored timestamp would move when its file is written again.
    await connection.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
    const state = { inTransaction: false, isOnDisk: false, made: new Map() };
    return new Database({ instance, connection, threads, scratch, ...state }, task);
  }

  /** The same database, for another task. It serves one at a time. */
  under(task: Task): Database {
    return new Database(this.engine, task);
  }

  /**
   * From here on, tables are kept compressed in a scratch file. That slows filling them by half, but a table that
   * outgrows memory then costs little more, where it would spill again on every pass.
   */
  async moveToDisk(table: Sql): Promise<void> {
    if (this.engine.isOnDisk) return;
    await this.run(sql`
      SET disabled_compression_methods = 'dictionary,fsst,roaring,zstd';
      PRAGMA disable_checkpoint_on_shutdown;
      ATTACH ${join(this.scratch, 'tables')} AS on_disk (TYPE duckdb, STORAGE_VERSION 'v1.5.0', RECOVERY_MODE no_wal_writes);
      CREATE TABLE on_disk.${table} AS FROM ${table};
      DROP TABLE ${table};
      USE on_disk`);
    this.engine.isOnDisk = true;
    // The other tables stay behind.
    this.engine.made.clear();
  }

  /**
   * What `make` gave the last time, while `key` is the same. Each `subject` keeps one value, such as the handle of a table,
   * and `make` gets the one before.
   */
  async once<T>(subject: string, key: string, make: (before: T | undefined) => Promise<T>): Promise<T> {
    const { made } = this.engine;
    const known = made.get(subject);
    if (known?.key === key) return known.value as T;
    made.delete(subject);
    const value = await make(known?.value as T | undefined);
    made.set(subject, { key, value });
    return value;
  }

  /** With a phase, the task hears of a statement that takes a while. */
  async run(statement: Sql, phase?: Progress['phase']): Promise<void> {
    await this.watched(this.connection, () => this.connection.run(statement.render('duckdb')), phase);
  }

  /** The caller vouches for `Row`. Big integers come as numbers. */
  async rows<Row extends object>(query: Sql): Promise<Row[]> {
    return rowsOf(await this.watched(this.connection, () => this.connection.run(query.render('duckdb'))));
  }

  async count(source: Sql): Promise<number> {
    const [row] = await this.rows<{ n: number }>(countOf(source));
    return row?.n ?? 0;
  }

  /** The rows of a query whose columns are all text, a few thousand at a time. */
  async *textRows(query: Sql): AsyncGenerator<(string | null)[][]> {
    const result = await this.watched(this.connection, () => this.connection.stream(query.render('duckdb')));
    for (;;) {
      const chunk = await this.watched(this.connection, () => result.fetchChunk());
      if (!chunk?.rowCount) return;
      yield chunk.getRows() as (string | null)[][];
    }
  }

  /** Runs a statement that cleans up, even when the task is cancelled. */
  async always(statement: Sql): Promise<void> {
    await this.connection.run(statement.render('duckdb'));
  }

  /** Runs `work` with these of DuckDB's options, and puts them back however it ends. */
  async withOptions<T>(options: Record<string, SqlValue>, work: () => Promise<T>): Promise<T> {
    const names = Object.keys(options);
    await this.run(
      joinSql(
        names.map((option) => sql`SET ${name(option)} = ${options[option] ?? null}`),
        sql`; `,
      ),
    );
    try {
      return await work();
    } finally {
      // Where that fails too, the first failure is the one to tell.
      await this.always(
        joinSql(
          names.map((option) => sql`RESET ${name(option)}`),
          sql`; `,
        ),
      ).catch(() => undefined);
    }
  }

  /** A failure or cancel takes back all that `work` did. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.run(sql`BEGIN`);
    this.engine.inTransaction = true;
    try {
      const result = await work();
      await this.always(sql`COMMIT`);
      return result;
    } catch (error) {
      await this.always(sql`ROLLBACK`);
      throw error;
    } finally {
      this.engine.inTransaction = false;
    }
  }

  /** Works through the items side by side, each on one thread, which suits many small statements. */
  async inLanes<T>(
    items: readonly T[],
    work: (run: Lane['run'], item: T, count: Lane['count']) => Promise<void>,
  ): Promise<void> {
    const { instance, threads, inTransaction, isOnDisk } = this.engine;
    // Another connection would not see a transaction's changes.
    if (inTransaction || items.length < 2) {
      for (const item of items)
        await work(
          (statement) => this.run(statement),
          item,
          (source) => this.count(source),
        );
      return;
    }
    const queue = items.toReversed();
    const lane = async (): Promise<void> => {
      const connection = await instance.connect();
      const run = async (statement: Sql): Promise<void> =>
        void (await this.watched(connection, () => connection.run(statement.render('duckdb'))));
      const count = async (source: Sql): Promise<number> => {
        const result = await this.watched(connection, () => connection.run(countOf(source).render('duckdb')));
        return rowsOf<{ n: number }>(result)[0]?.n ?? 0;
      };
      try {
        if (isOnDisk) await run(sql`USE on_disk`);
        for (let next = queue.pop(); next; next = queue.pop()) await work(run, next, count);
      } finally {
        queue.length = 0;
        connection.closeSync();
      }
    };
    await this.always(sql`SET threads = 1`);
    // One more than the cores, since a lane often waits for the disk.
    const outcomes = await Promise.allSettled(
      Array.from({ length: Math.min(threads + 1, MAX_LANES, queue.length) }, lane),
    );
    await this.always(sql`SET threads = ${threads}`);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async close(): Promise<void> {
    this.connection.closeSync();
    this.engine.instance.closeSync();
    // What cannot be removed now is swept away by a later run.
    await removeFolder(this.scratch).catch(() => undefined);
  }

  private async watched<T>(
    connection: DuckDBConnection,
    work: () => Promise<T>,
    phase?: Progress['phase'],
  ): Promise<T> {
    const { task } = this;
    stopIfCancelled(task);
    // An interrupt that comes before the query starts is lost, so it is repeated.
    const timer = setInterval(() => {
      if (task.signal?.aborted) connection.interrupt();
      else if (phase) task.onProgress?.({ phase, fraction: null });
    }, POLL_MS);
    try {
      return await work();
    } catch (failure) {
      stopIfCancelled(task);
      const error = withSystemCode(failure);
      const detail = describeError(error);
      if (
        [join(this.scratch, 'spill'), join(this.scratch, 'tables'), 'max_temp_directory_size'].some((sign) =>
          detail.includes(sign),
        )
      )
        throw explained(error, 'temp_unwritable', this.scratch);
      throw detail.includes('Out of Memory Error') ? new TamizError('out_of_memory') : error;
    } finally {
      clearInterval(timer);
    }
  }
}
