import Papa from 'papaparse';
import { FORMULA_TEXT, isNumeric, type OutputColumn } from '../../../shared/catalogue/column-types';
import { HEADERS } from '../../../shared/parsing/fields';
import type { Translate } from '../../../shared/messages';
import { reasonText, type Row, type View } from '../../../shared/review';
import type { Dataset } from '../dataset/dataset';
import { checkSavable, saveFile } from '../system/save-file';
import { report } from '../system/task';
import { wholeView } from './views';
import { xlsxBytes, type Sheet } from './xlsx-writer';

async function* csvText({ columns, batches }: Sheet): AsyncGenerator<string> {
  const lines = (rows: (string | null)[][]): string => `${Papa.unparse(rows, { escapeFormulae: FORMULA_TEXT })}\r\n`;
  // Without the byte-order mark Excel garbles accents.
  yield `\ufeff${lines([columns.map(({ name }) => name)])}`;
  for await (const batch of batches) yield lines(batch);
}

/** Saves a whole view for a spreadsheet. The nine columns keep their headers, so the mended sheet opens in Tamiz. */
export async function saveView(
  dataset: Dataset,
  view: View,
  columns: readonly OutputColumn[] | null,
  path: string,
  t: Translate,
): Promise<void> {
  await checkSavable(path, dataset.files);
  const { total, batches } = await wholeView(dataset, view, columns);
  const text = (name: string): Sheet['columns'][number] => ({ name, numeric: false });
  const cellsOf = ({ file, line, reasons, cells, raw }: Row): (string | null)[] =>
    columns ? cells : [file, String(line), reasons.map((reason) => reasonText(t, reason)).join('; '), ...cells, raw];
  async function* cellBatches(): AsyncGenerator<(string | null)[][]> {
    let done = 0;
    for await (const batch of batches) {
      yield batch.map(cellsOf);
      report(dataset.database.task, 'writing', (done += batch.length) / total);
    }
  }
  const sheet: Sheet = {
    columns: columns?.map(({ name, type }) => ({ name, numeric: isNumeric(type) })) ?? [
      text(t('column_file')),
      { name: t('column_line'), numeric: true },
      ...[t('column_reasons'), ...HEADERS, t('column_raw')].map(text),
    ],
    batches: cellBatches(),
  };
  await saveFile(path, /\.xlsx$/i.test(path) ? xlsxBytes(sheet) : csvText(sheet));
}
