// `tamiz show --power-query`. Standard output gets the query alone, so that it can go to a file or the clipboard.
import { TamizError } from '../../shared/errors';
import { english } from '../../shared/messages';
import { pastingGuides, type PastingGuide } from '../../shared/power-query';
import { Database } from '../pipeline/database/database';
import { powerQueryOf } from '../pipeline/power-query/power-query';
import type { FolderRequest } from '../pipeline/folder/identify';
import { noticesOf } from '../pipeline/show/show';
import { print, printJson, printLabelled, t, terminalTask, writeOut } from './terminal';

const guideText = ({ product, steps, note }: PastingGuide): string =>
  [`${product}:`, ...steps.map((step, at) => `  ${at + 1}. ${step}`), `  ${note}`].join('\n');

export async function showPowerQuery(request: FolderRequest, isJson: boolean): Promise<void> {
  const { settings } = request;
  if (Object.values(settings.filters).some(Boolean)) throw new TamizError('power_query_filtered');
  const database = await Database.open(settings.engine, terminalTask(settings));
  const found = await powerQueryOf(database, request, isJson ? english : t).finally(() => database.close());
  const { query, format, place, notices } = found;
  if (isJson) {
    printJson({ query, format, guides: pastingGuides(format, english), ...noticesOf(found) });
  } else {
    await writeOut(query);
    print(['', t('connect_about', { place }), ...pastingGuides(format, t).map(guideText)].join('\n'), process.stderr);
  }
  for (const notice of notices) printLabelled('notice_label', notice);
}
