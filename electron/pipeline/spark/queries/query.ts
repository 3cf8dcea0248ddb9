import type { Bounds } from '../../../../shared/catalogue/verdict';
import { selectList, type Stage } from '../../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';

/** One statement of the job. Later ones read it as a view of the same name. */
export interface Query {
  about: string;
  text: Sql;
}

export type Queries = Record<string, Query>;

/** The job's arguments are bound as text, which is empty where they are unset. */
export const ARGUMENT_BOUNDS: Bounds = {
  first: sql`try_cast(:start_date AS DATE)`,
  last: sql`try_cast(:end_date AS DATE)`,
  isChosen: (country) => sql`:countries = '' OR find_in_set(${country}, :countries) > 0`,
};

/** Like `withStages`, but it reads from top to bottom. `finish` gets the name of the last step. */
export function inSteps(source: Sql, stages: readonly Stage[], finish: (last: Sql) => Sql): Sql {
  const step = (depth: number): Sql => (depth ? name(`step_${depth}`) : source);
  const steps = stages.map(
    (stage, depth) => sql`${step(depth + 1)} AS (\n  SELECT *,\n    ${selectList(stage)}\n  FROM ${step(depth)})`,
  );
  return sql`WITH ${join(steps, sql`,\n`)}\n${finish(step(stages.length))}`;
}
