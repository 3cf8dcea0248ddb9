// The lists travel inside the job, as the desktop read them, so that the cluster needs neither their files nor a reader.
import { listTable } from '../../../../shared/catalogue/lists';
import { TamizError } from '../../../../shared/errors';
import type { ListFile } from '../../../../shared/results';
import type { Settings } from '../../../../shared/settings/schema';
import { asText } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { sqlType, type ColumnType } from '../../../../shared/catalogue/column-types';
import { Database } from '../../database/database';
import { faultsMessage } from '../../dataset/lists/list-values';
import { loadLists } from '../../dataset/lists/lists';
import { checkPatterns } from '../../dataset/checking/patterns';
import type { Queries } from './query';

const TYPES: Record<string, ColumnType> = { VARCHAR: 'string', TINYINT: 'integer' };

async function listQuery(database: Database, at: number): Promise<Sql> {
  const columns = await database.rows<{ column_name: string; column_type: string }>(sql`DESCRIBE ${listTable(at)}`);
  const entries: (string | null)[][] = [];
  const texts = columns.map(({ column_name: column }) => asText(name(column)));
  for await (const batch of database.textRows(sql`SELECT ${join(texts)} FROM ${listTable(at)}`)) entries.push(...batch);
  const typed = columns.map(
    ({ column_name: column, column_type: type }, place) =>
      sql`CAST(entry[${place}] AS ${sqlType(TYPES[type] ?? (type.toLowerCase() as ColumnType))}) AS ${name(column)}`,
  );
  // As a plain literal, every quote and accent would need an escape.
  const packed = Buffer.from(JSON.stringify(entries)).toString('base64');
  return sql`SELECT ${join(typed)}
FROM (SELECT explode(from_json(decode(unbase64(${packed}), 'UTF-8'), 'array<array<string>>')) AS entry)`;
}

export async function listQueries(settings: Settings): Promise<{ queries: Queries; files: ListFile[] }> {
  if (!Object.keys({ ...settings.lists, ...settings.own_rules }).length) return { queries: {}, files: [] };
  const database = await Database.open(settings.engine);
  try {
    await checkPatterns(database, settings);
    const lists = await loadLists(database, settings);
    // Whether a row needs such an entry shows only on the cluster.
    const faulty = lists.find(({ faults }) => faults.length);
    if (faulty) {
      const what = {
        code: 'list_faults_unsupported',
        params: { list: faulty.file.id, faults: faultsMessage(faulty.faults) },
      } as const;
      throw new TamizError('spark_unsupported', { what });
    }
    const files = lists.map(({ file }) => file);
    const queries: Queries = {};
    for (const [at, { id }] of files.entries())
      queries[`list_${at}`] = { about: `The entries of the list ${id}`, text: await listQuery(database, at) };
    return { queries, files };
  } finally {
    await database.close();
  }
}
