import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import {
  DuckDBInstance,
  type DuckDBConnection,
  type DuckDBPreparedStatement,
  type DuckDBTableFunction,
} from '@duckdb/node-api';
import { describeError, TamizError } from '../../../shared/errors';
import type { Progress } from '../../../shared/results';
import type { Settings } from '../../../shared/settings/schema';
import { join as joinSql, sql, type Sql } from '../../../shared/sql/sql';
import { explained } from '../system-errors';
import { stopIfCancelled, type Task } from '../task';
import { integersOf, rowsOf } from './results';
import { createScratch, removeFolder } from './scratch';

const POLL_MS = 50;
/** Each query holds one of Node's four I/O threads. */
const MAX_LANES = 4;
const MEMORY_PER_THREAD_MB = 100;

/** DuckDB takes every path that it reads as a glob. */
export const literalPath = (path: string): string =>
  (sep === '\\' ? path.replaceAll('\\', '/') : path).replace(/[*?[]/g, '[$&]');

export const pathList = (paths: readonly string[]): Sql => sql`[${joinSql(paths.map(literalPath))}]`;

/** The phase to report a statement's progress under, or who hears it instead. */
type Watcher = Progress['phase'] | ((fraction: number | null) => void);

/** A connection whose statements each run on one thread. */
interface Lane {
  run: (statement: Sql) => Promise<void>;
  /** Plans a statement at its first run only. */
  prepare: <Row extends object>(statement: Sql) => () => Promise<Row[]>;
}

/** An in-memory DuckDB that spills to its own scratch folder. It serves one task at a time. */
export class Database {
  /** The task whose signal interrupts queries and who hears their progress. */
  task: Task = {};
  private isOnOneThread = false;

  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
    readonly threads: number,
    readonly scratch: string,
  ) {}

  static async open({ memory_limit_mb: memory, temp_dir: parent }: Settings['engine']): Promise<Database> {
    const scratch = await createScratch(parent);
    const threads = Math.min(availableParallelism(), Math.floor(memory / MEMORY_PER_THREAD_MB));
    const instance = await DuckDBInstance.create(':memory:', {
      threads: String(threads),
      memory_limit: `${memory}MB`,
      temp_directory: join(scratch, 'spill'),
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      enable_external_file_cache: 'false',
      // They return freed memory to the system, which lowers a large table's peak by about 100 MB.
      allocator_background_threads: 'true',
    });
    const connection = await instance.connect();
    // Left alone, these follow the machine, and a stored timestamp would move when its file is written again.
    await connection.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
    await connection.run(
      'SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0',
    );
    return new Database(instance, connection, threads, scratch);
  }

  /** One more than the cores, since a lane often waits for rows or for the disk. */
  private get lanes(): number {
    return Math.min(this.threads + 1, MAX_LANES);
  }

  register(tableFunction: DuckDBTableFunction): void {
    this.connection.registerTableFunction(tableFunction);
  }

  /** Runs a statement. `abandon` interrupts this statement alone. */
  async run(statement: Sql, watcher?: Watcher, abandon?: AbortSignal): Promise<void> {
    await this.watched(this.connection, () => this.connection.run(statement.render('duckdb')), watcher, abandon);
  }

  /** The caller vouches for `Row`. Big integers come as numbers. */
  async rows<Row extends object>(query: Sql): Promise<Row[]> {
    return rowsOf(await this.watched(this.connection, () => this.connection.run(query.render('duckdb'))));
  }

  /** The values of a query with one INTEGER column that is never NULL. Several may run at once, outside any transaction. */
  async integers(query: Sql): Promise<Int32Array> {
    const connection = await this.instance.connect();
    try {
      return integersOf(await this.watched(connection, () => connection.run(query.render('duckdb'))));
    } finally {
      connection.closeSync();
    }
  }

  async count(source: Sql): Promise<number> {
    const [row] = await this.rows<{ n: number }>(sql`SELECT count(*) AS n FROM ${source}`);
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

  /** A failure or cancel takes back all that `work` did. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.run(sql`BEGIN`);
    const result = await work().catch(async (error: unknown) => {
      await this.always(sql`ROLLBACK`);
      throw error;
    });
    await this.always(sql`COMMIT`);
    return result;
  }

  /** Works through the items side by side, which suits many small statements. `start` makes each lane's worker. */
  async inLanes<T>(items: readonly T[], start: (lane: Lane) => (item: T) => Promise<void>): Promise<void> {
    const queue = items.toReversed();
    const lane = async (): Promise<void> => {
      const connection = await this.instance.connect();
      const prepared = new Map<Sql, DuckDBPreparedStatement>();
      try {
        const work = start({
          run: async (statement) =>
            void (await this.watched(connection, () => connection.run(statement.render('duckdb')))),
          prepare: (statement) => () =>
            this.watched(connection, async () => {
              const plan = prepared.get(statement) ?? (await connection.prepare(statement.render('duckdb')));
              prepared.set(statement, plan);
              return rowsOf(await plan.run());
            }),
        });
        for (let next = queue.pop(); next; next = queue.pop()) await work(next);
      } finally {
        queue.length = 0;
        for (const plan of prepared.values()) plan.destroySync();
        connection.closeSync();
      }
    };
    const outcomes = await this.onOneThread(() =>
      Promise.allSettled(Array.from({ length: Math.min(this.lanes, queue.length) }, lane)),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  /** Also for queries of packed rows: while one of DuckDB's threads waits for those, another would spin. */
  async onOneThread<T>(work: () => Promise<T>): Promise<T> {
    if (this.isOnOneThread) return work();
    await this.always(sql`SET threads = 1`);
    this.isOnOneThread = true;
    try {
      return await work();
    } finally {
      this.isOnOneThread = false;
      await this.always(sql`SET threads = ${this.threads}`);
    }
  }

  async close(): Promise<void> {
    this.connection.closeSync();
    this.instance.closeSync();
    await removeFolder(this.scratch);
  }

  private async watched<T>(
    connection: DuckDBConnection,
    work: () => Promise<T>,
    watcher?: Watcher,
    abandon?: AbortSignal,
  ): Promise<T> {
    const { task } = this;
    stopIfCancelled(task);
    // An interrupt that comes before the query starts is lost, so it is repeated.
    const timer = setInterval(() => {
      if (task.signal?.aborted || abandon?.aborted) return connection.interrupt();
      if (!watcher) return;
      const { percentage } = connection.progress;
      const fraction = percentage < 0 ? null : percentage / 100;
      if (typeof watcher === 'string') task.onProgress?.({ phase: watcher, fraction });
      else watcher(fraction);
    }, POLL_MS);
    try {
      return await work();
    } catch (error) {
      stopIfCancelled(task);
      const detail = describeError(error);
      if (detail.includes(join(this.scratch, 'spill')) || detail.includes('max_temp_directory_size'))
        throw explained(error, 'temp_unwritable', this.scratch);
      throw detail.includes('Out of Memory Error') ? new TamizError('out_of_memory') : error;
    } finally {
      clearInterval(timer);
    }
  }
}
