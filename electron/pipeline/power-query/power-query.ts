import { join } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Translate } from '../../../shared/messages';
import type { PowerQuery } from '../../../shared/power-query';
import type { Database } from '../database/database';
import { baseFolder } from '../folder/layout/target';
import { contentsOf, readingFolder } from '../show/contents';
import type { FolderRequest } from '../folder/identify';
import { queryFor } from './query';

/** The folder's files are looked at, for their own columns, and so that the notices tell what the query will meet. */
export const powerQueryOf = (database: Database, request: FolderRequest, t: Translate): Promise<PowerQuery> =>
  readingFolder(database, request, async (identity) => {
    const { root, layout, job, files, notices } = await contentsOf(database, identity, 'clean');
    const place = baseFolder(layout);
    if (!files.length) throw new TamizError('power_query_no_rows', { path: join(root, place) });
    return {
      query: queryFor(root, layout, job.settings, t),
      format: layout.format,
      place,
      notices: [...identity.notices, ...notices],
    };
  });
