// Functions that DuckDB and Spark spell differently. Patterns keep to what RE2, Java and JavaScript share.
import { cases, type Stage } from './compose';
import { byEngine, join, name, sql, type Sql, type SqlValue } from './sql';

export const TEXT: Sql = byEngine({ duckdb: sql`VARCHAR`, spark: sql`STRING` });

export const asText = (value: SqlValue): Sql => sql`CAST(${value} AS ${TEXT})`;

export const matches = (text: Sql, pattern: string): Sql =>
  byEngine({
    duckdb: sql`regexp_full_match(${text}, ${pattern})`,
    spark: sql`regexp_like(${text}, ${`\\A(?:${pattern})\\z`})`,
  });

/** `replacement` names groups as `$1`. */
export const replaceAll = (text: Sql, pattern: string, replacement: string): Sql =>
  byEngine({
    duckdb: sql`regexp_replace(${text}, ${pattern}, ${replacement.replaceAll('$', '\\')}, 'g')`,
    spark: sql`regexp_replace(${text}, ${pattern}, ${replacement})`,
  });

export const extract = (text: Sql, pattern: string, group = 0): Sql =>
  sql`regexp_extract(${text}, ${pattern}, ${group})`;

export const endsWith = (text: Sql, end: Sql): Sql =>
  byEngine({ duckdb: sql`ends_with(${text}, ${end})`, spark: sql`endswith(${text}, ${end})` });

export const trimCharacters = (text: Sql, characters: string): Sql =>
  byEngine({ duckdb: sql`trim(${text}, ${characters})`, spark: sql`btrim(${text}, ${characters})` });

export const trimEnd = (text: Sql, characters: string): Sql => sql`trim(TRAILING ${characters} FROM ${text})`;

export const trimStart = (text: Sql, characters: string): Sql => sql`trim(LEADING ${characters} FROM ${text})`;

/** What `result` comes to after these stages, as one expression: each of their columns is a lambda's argument. */
export function afterStages(stages: readonly Stage[], result: Sql): Sql {
  return stages
    .flatMap((stage) => Object.entries(stage))
    .reduceRight(
      (body, [column, value]) =>
        byEngine({
          duckdb: sql`list_transform([${value}], lambda ${name(column)}: ${body})[1]`,
          spark: sql`transform(array(${value}), ${name(column)} -> ${body})[0]`,
        }),
      result,
    );
}

/** Spark has no such function, so its job refuses text that this would change. */
export const normaliseNfc = (text: Sql): Sql => byEngine({ duckdb: sql`nfc_normalize(${text})`, spark: text });

/** Spark gets every country, and would try the branches of a CASE one by one in code too long to compile. */
export const lookUp = (key: Sql, entries: readonly (readonly [string, string])[]): Sql =>
  byEngine({
    duckdb: cases(entries.map(([from, to]) => [sql`${key} = ${from}`, to])),
    spark: sql`try_element_at(map(${join(entries.flat())}), ${key})`,
  });

/** `at` counts from 0. */
export const elementAt = (list: Sql, at: number): Sql =>
  byEngine({ duckdb: sql`${list}[${at + 1}]`, spark: sql`get(${list}, ${at})` });

export const dateLiteral = (iso: string): Sql => sql`DATE ${iso}`;

export const compactDate = (date: Sql): Sql =>
  byEngine({ duckdb: sql`strftime(${date}, '%Y%m%d')`, spark: sql`date_format(${date}, 'yyyyMMdd')` });

export const parseCompactDate = (text: Sql): Sql =>
  byEngine({
    duckdb: sql`CAST(try_strptime(${text}, '%Y%m%d') AS DATE)`,
    spark: sql`CAST(try_to_timestamp(${text}, 'yyyyMMdd') AS DATE)`,
  });

/** Sunday is 1. */
export const weekday = (date: Sql): Sql =>
  byEngine({ duckdb: sql`(dayofweek(${date}) + 1)`, spark: sql`dayofweek(${date})` });

/** DuckDB writes only TIMESTAMPTZ to Parquet as UTC. */
export const asInstant = (isoText: Sql): Sql =>
  byEngine({ duckdb: sql`CAST(${isoText} AS TIMESTAMPTZ)`, spark: sql`CAST(${isoText} AS TIMESTAMP)` });

export const decimalType = (precision: number, scale: number): Sql => sql`DECIMAL(${precision}, ${scale})`;

/** Rows from JavaScript as a table. They travel as one JSON text, which parses far sooner than as many literals. */
export function tableOf(rows: readonly object[], types: Readonly<Record<string, string>>): Sql {
  const json = JSON.stringify(rows);
  const struct = Object.entries(types).map((entry) => entry.join(': '));
  return byEngine({
    // As a column, since the planner would spend seconds on working out a long constant.
    duckdb: sql`(SELECT unnest(from_json(packed, ${JSON.stringify([types])}), max_depth := 2) FROM (VALUES (${json})) AS given(packed))`,
    spark: sql`(SELECT inline(from_json(${json}, ${`array<struct<${struct.join(', ')}>>`})))`,
  });
}
