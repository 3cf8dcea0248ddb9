// The totals by country and month that `tamiz show` gives, as one query on a folder's files. It holds for whole units only.
import { DuckDBInstance } from '@duckdb/node-api';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const [folder, profile] = process.argv.slice(2);

function csvRows() {
  const base = join(folder, 'processed', 'develop');
  const header = readFileSync(join(base, 'fecha_proceso=20200101', 'data.csv'), 'utf8').split('\n', 1)[0];
  const columns = header.split(',').map((name) => `${name}: 'VARCHAR'`);
  return `SELECT codigo_pais AS country, fecha_proceso AS day, CAST(cantidad_unidades AS DECIMAL(18, 6)) AS units,
      CAST(precio_unitario AS DECIMAL(18, 6)) AS price, es_entrega_bonificacion = 'true' AS is_bonus
    FROM read_csv('${base}/*/data.csv', auto_detect = false, header = true, hive_partitioning = false, columns = {${columns}})`;
}

const parquetRows = `SELECT country_code AS country, CAST(process_date AS VARCHAR) AS day, quantity_standardized AS units,
    price, is_bonus_delivery AS is_bonus FROM read_parquet('${folder}/processed/*/*.parquet')`;

const connection = await (await DuckDBInstance.create()).connect();
const result = await connection.runAndReadAll(`
  SELECT country, day[:6] AS month, count(*) AS rows, sum(units) AS units, sum(units) FILTER (NOT is_bonus) AS routine_units,
    sum(units) FILTER (is_bonus) AS bonus_units, sum(round(price * CAST(units AS INTEGER), 2)) AS total
  FROM (${profile === 'analytics' ? csvRows() : parquetRows}) GROUP BY ALL ORDER BY ALL`);
console.log(JSON.stringify({ groups: result.getRowObjectsJson() }));
