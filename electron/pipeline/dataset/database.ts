import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import { describeError, TamizError } from '../../../shared/errors';
import type { Progress } from '../../../shared/results';
import type { Settings } from '../../../shared/settings/schema';
import { join as joinSql, sql, type Sql } from '../../../shared/sql/sql';
import { explained } from '../system-errors';
import { stopIfCancelled, type Task } from '../task';
import { createScratch, removeFolder } from './scratch';

const POLL_MS = 50;
/** Each query holds one of Node's four I/O threads. */
const MAX_LANES = 4;
const MEMORY_PER_THREAD_MB = 100;

/** DuckDB takes every path that it reads as a glob. */
export const literalPath = (path: string): string =>
  (sep === '\\' ? path.replaceAll('\\', '/') : path).replace(/[*?[]/g, '[$&]');

export const pathList = (paths: readonly string[]): Sql => sql`[${joinSql(paths.map(literalPath))}]`;

const toPlain = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value);

/** An in-memory DuckDB that spills to its own scratch folder. It serves one task at a time. */
export class Database {
  /** The task whose signal interrupts queries and who hears their progress. */
  task: Task = {};

  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
    private readonly threads: number,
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
    });
    const connection = await instance.connect();
    await connection.run(
      'SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0',
    );
    return new Database(instance, connection, threads, scratch);
  }

  get lanes(): number {
    return Math.min(this.threads, MAX_LANES);
  }

  /** Runs a statement. With a `phase`, its progress is reported. `abandon` interrupts this statement alone. */
  async run(statement: Sql, phase?: Progress['phase'], abandon?: AbortSignal): Promise<void> {
    await this.watched(this.connection, () => this.connection.run(statement.render('duckdb')), phase, abandon);
  }

  /** The caller vouches for `Row`. Big integers come as numbers. */
  async rows<Row extends object>(query: Sql): Promise<Row[]> {
    const reader = await this.watched(this.connection, () => this.connection.runAndReadAll(query.render('duckdb')));
    const names = reader.columnNames();
    return reader
      .getRowsJS()
      .map((row) => Object.fromEntries(names.map((name, at) => [name, toPlain(row[at])])) as Row);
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

  /** Runs statements side by side, each on one thread, which suits many small ones. */
  async runInLanes(statements: readonly Sql[], onDone: (index: number) => Promise<void> | void): Promise<void> {
    const queue = [...statements.entries()];
    const lane = async (): Promise<void> => {
      const connection = await this.instance.connect();
      try {
        for (let next = queue.shift(); next; next = queue.shift()) {
          const [index, statement] = next;
          await this.watched(connection, () => connection.run(statement.render('duckdb')));
          await onDone(index);
        }
      } finally {
        queue.length = 0;
        connection.closeSync();
      }
    };
    await this.always(sql`SET threads = 1`);
    const outcomes = await Promise.allSettled(Array.from({ length: Math.min(this.lanes, queue.length) }, lane));
    await this.always(sql`SET threads = ${this.threads}`);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  async close(): Promise<void> {
    this.connection.closeSync();
    this.instance.closeSync();
    await removeFolder(this.scratch);
  }

  private async watched<T>(
    connection: DuckDBConnection,
    work: () => Promise<T>,
    phase?: Progress['phase'],
    abandon?: AbortSignal,
  ): Promise<T> {
    const { task } = this;
    stopIfCancelled(task);
    // An interrupt that comes before the query starts is lost, so it is repeated.
    const timer = setInterval(() => {
      if (task.signal?.aborted || abandon?.aborted) return connection.interrupt();
      const percentage = phase ? connection.progress.percentage : -1;
      if (phase) task.onProgress?.({ phase, fraction: percentage < 0 ? null : percentage / 100 });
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
