// eslint-disable-next-line no-restricted-imports -- only tests import this file
import { DuckDBInstance } from '@duckdb/node-api';
import type { Sql } from './sql';

export type TestRow = Record<string, unknown>;

const connection = DuckDBInstance.create(':memory:', { threads: '1' }).then((instance) => instance.connect());

/** Runs a query on real DuckDB. Decimals and dates come back as text. */
export async function query(statement: Sql): Promise<TestRow[]> {
  return (await (await connection).runAndReadAll(statement.render('duckdb'))).getRowObjectsJson();
}
