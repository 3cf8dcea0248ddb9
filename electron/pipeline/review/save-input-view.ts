// Saving a view of the open file. Its rejected and warned rows make a sheet that someone can mend and bring back.
import { isMessageId, type Translate } from '../../../shared/messages';
import { HEADERS } from '../../../shared/parsing/fields';
import { columnName, reasonText, type Row, type ShownColumn, type View } from '../../../shared/review';
import { sql } from '../../../shared/sql/sql';
import { originalCells } from '../dataset/checking/correct';
import type { Dataset } from '../dataset/dataset';
import { HIDDEN_HEADING, hiddenText } from '../read/header/saved-view';
import { checkSavable } from '../system/save-file';
import { inputListing, KINDS, type Listing } from './listing';
import { isWorkbookName, savedColumns, saveSheet, type SavedColumn } from './save-view';

function whatToDo({ reasons }: Row, t: Translate): string {
  const steps = reasons.map(({ rule, field, value }) => {
    const own = `todo_${rule}`;
    return t(isMessageId(own) ? own : value === null ? 'todo_fill' : 'todo_change', {
      column: field ?? '',
      has: field ? 'yes' : 'no',
    });
  });
  return [...new Set(steps)].join(' ');
}

/** These two are only in a workbook. */
async function mendingColumns(dataset: Dataset, t: Translate): Promise<SavedColumn[]> {
  const { database, settings, files } = dataset;
  const originals = await originalCells(
    database,
    settings,
    sql`SELECT _id FROM ${dataset.judged()} WHERE reasons <> 0`,
  );
  const notations = new Map(files.map(({ name, notation }) => [name, notation]));
  const hidden: SavedColumn['text'] = ({ id, cells, file }) => {
    const notation = notations.get(file);
    return notation ? hiddenText(cells, originals.get(id), notation) : null;
  };
  return [
    { name: t('column_todo'), width: 70, text: (row) => whatToDo(row, t) },
    { name: HIDDEN_HEADING, width: 0, text: hidden },
  ];
}

/**
 * The nine columns keep their headers, and the first two say where each row came from, so that a mended sheet can come back.
 * Dates and amounts stay text as typed, since what they mean may be the very fault.
 */
function columnsAsTyped({ settings }: Dataset, t: Translate): SavedColumn[] {
  const cells = [...HEADERS, ...settings.keep_columns].map((name, at): SavedColumn => ({
    name,
    text: (row) => row.cells[at] ?? null,
    isMarked: ({ reasons }) => reasons.some(({ field }) => field === name),
  }));
  return [
    { name: t('column_file'), text: ({ file }) => file },
    { name: t('column_line'), type: 'number', width: 10, text: ({ line }) => String(line) },
    {
      name: t('column_reasons'),
      width: 44,
      text: ({ reasons }) => reasons.map((reason) => reasonText(t, settings, reason)).join('; '),
    },
    ...cells,
    { name: t('column_raw'), text: ({ raw }) => raw, isMarked: ({ raw }) => raw !== null },
  ];
}

function changeColumns(listing: Listing, t: Translate): SavedColumn[] {
  const shown = listing.columns.map(({ id }) => ({ id, title: id.startsWith('#') ? columnName(t, id) : id }));
  return [
    { name: t('column_change'), text: ({ change = 'added' }) => t(`change_${change}`) },
    ...savedColumns(listing, shown),
    { name: t('column_why'), text: ({ why }) => (why ? t(`removal_${why}`) : null) },
  ];
}

export async function saveView(
  dataset: Dataset,
  listing: Listing,
  view: View,
  path: string,
  t: Translate,
  shown?: readonly ShownColumn[],
): Promise<void> {
  const { settings, files, lists } = dataset;
  const sheets = settings.paths.mended.map((sheet) => ({ path: sheet }));
  await checkSavable(path, [...files, ...lists.flatMap(({ sources }) => sources), ...sheets]);
  if (view.kind === 'clean') return saveSheet(listing, view, path, savedColumns(listing, shown));
  if (view.kind === 'changes') return saveSheet(listing, view, path, changeColumns(listing, t));
  const columns = [...columnsAsTyped(dataset, t), ...(isWorkbookName(path) ? await mendingColumns(dataset, t) : [])];
  await saveSheet(listing, view, path, columns, { name: t('sheet_notes'), lines: t('sheet_notes_text').split('\n') });
}

/** The rejected and the warned rows in one sheet. */
export async function saveReview(dataset: Dataset, path: string, t: Translate): Promise<void> {
  const view: View = { kind: 'rejected' };
  const listing = { ...inputListing(dataset, view, null), condition: sql`((${KINDS.rejected}) OR (${KINDS.warned}))` };
  await saveView(dataset, listing, view, path, t);
  dataset.database.task.onLog?.('info', { code: 'saved', params: { path } });
}
