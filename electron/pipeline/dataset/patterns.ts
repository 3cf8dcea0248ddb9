import { describeError, TamizError } from '../../../shared/errors';
import type { Settings } from '../../../shared/settings/schema';
import { matches } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';

/** DuckDB refuses some patterns that JavaScript takes, such as one that repeats too often. */
export async function checkPatterns(database: Database, { own_rules: rules }: Settings): Promise<void> {
  for (const [rule, { when, require }] of Object.entries(rules)) {
    for (const { matches: pattern } of [...Object.values(when), ...Object.values(require)]) {
      if (pattern === undefined) continue;
      await database.run(sql`SELECT ${matches(sql`''`, pattern)}`).catch((error: unknown) => {
        throw error instanceof TamizError
          ? error
          : new TamizError('pattern_unusable', { rule, detail: describeError(error).split('\n')[0] ?? '' });
      });
    }
  }
}
