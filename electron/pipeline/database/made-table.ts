// A table that one step makes for another. Only making it gives the handle, so no reader can come first or misspell it.
import type { Progress } from '../../../shared/results';
import { name, sql, type Sql } from '../../../shared/sql/sql';

/** It goes into SQL as the table's name. */
export type MadeTable<Name extends string> = Sql & { readonly madeAs: Name };

/** A database, or one of its lanes. */
export interface Runner {
  run: (statement: Sql, phase?: Progress['phase']) => Promise<void>;
}

interface Options {
  phase?: Progress['phase'];
  /** Only the connection that makes it sees it, so each lane can have its own. */
  isOfLane?: boolean;
}

/** `content` is `AS` and a query, or a list of columns. It takes the place of an earlier table of that name. */
export async function makeTable<Name extends string>(
  runner: Runner,
  madeAs: Name,
  content: Sql,
  { phase, isOfLane }: Options = {},
): Promise<MadeTable<Name>> {
  await runner.run(sql`CREATE OR REPLACE ${isOfLane ? sql`TEMP ` : sql``}TABLE ${name(madeAs)} ${content}`, phase);
  return Object.assign(name(madeAs), { madeAs });
}
