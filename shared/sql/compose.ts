import { join, name, sql, type Sql, type SqlValue } from './sql';

export const anyOf = (conditions: readonly Sql[]): Sql =>
  conditions.length ? sql`(${join(conditions, sql` OR `)})` : sql`false`;

export const allOf = (conditions: readonly Sql[]): Sql =>
  conditions.length ? sql`(${join(conditions, sql` AND `)})` : sql`true`;

/** DuckDB turns a long IN list into a join, which may reorder rows; a chain of comparisons never does. */
export const oneOf = (value: Sql, choices: readonly SqlValue[]): Sql =>
  anyOf(choices.map((choice) => sql`${value} = ${choice}`));

export function cases(branches: readonly (readonly [Sql, SqlValue])[], otherwise: SqlValue = null): Sql {
  if (!branches.length) return sql`${otherwise}`;
  const whens = branches.map(([condition, result]) => sql`WHEN ${condition} THEN ${result}`);
  return sql`CASE ${join(whens, sql` `)}${otherwise === null ? sql`` : sql` ELSE ${otherwise}`} END`;
}

export const when = (condition: Sql, result: SqlValue, otherwise: SqlValue = null): Sql =>
  cases([[condition, result]], otherwise);

/** Named expressions that may use the source's columns and those of earlier stages. */
export type Stage = Record<string, Sql>;

export const selectList = (stage: Stage): Sql =>
  join(
    Object.entries(stage).map(([alias, expression]) => sql`${expression} AS ${name(alias)}`),
    sql`,\n    `,
  );

/** Adds each stage's columns to `source`, a table name or a parenthesised query. */
export function withStages(source: Sql, stages: readonly Stage[]): Sql {
  return stages.reduce((inner, stage) => sql`(SELECT *,\n    ${selectList(stage)}\n  FROM ${inner})`, source);
}

/** Runs independent lists of stages side by side. */
export function zipStages(...lists: readonly (readonly Stage[])[]): Stage[] {
  const merged: Stage[] = [];
  for (const list of lists) list.forEach((stage, depth) => (merged[depth] = { ...merged[depth], ...stage }));
  return merged;
}
