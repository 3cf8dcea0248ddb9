import { fitsPattern, patternsOf } from '../../../../shared/catalogue/patterns';
import { describeError, TamizError } from '../../../../shared/errors';
import type { Settings } from '../../../../shared/settings/schema';
import { sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';

/** DuckDB refuses some patterns that JavaScript takes, such as one that repeats too often. */
export async function checkPatterns(database: Database, settings: Settings): Promise<void> {
  for (const { rule, pattern } of patternsOf(settings)) {
    await database.run(sql`SELECT ${fitsPattern(sql`''`, pattern)}`).catch((error: unknown) => {
      throw error instanceof TamizError
        ? error
        : new TamizError('pattern_unusable', { rule, detail: describeError(error).split('\n')[0] ?? '' });
    });
  }
}
