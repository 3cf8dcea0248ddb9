import type { Translate } from '../../../shared/messages';
import type { PowerQuery } from '../../../shared/power-query';
import type { Database } from '../database/database';
import { contentsOf, readingFolder } from '../show/contents';
import type { FolderRequest } from '../show/identify';
import { queryFor } from './query';

/** The folder's files are looked at, for their own columns, and so that the notices tell what the query will meet. */
export const powerQueryOf = (database: Database, request: FolderRequest, t: Translate): Promise<PowerQuery> =>
  readingFolder(database, request, async (identity) => {
    const { root, layout, job, notices } = await contentsOf(database, identity, 'clean');
    return {
      query: queryFor(root, layout, job.settings, t),
      format: layout.format,
      notices: [...identity.notices, ...notices],
    };
  });
