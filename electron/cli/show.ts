// `tamiz show`: a folder's rows or totals, for a person, a pipe or a program.
import { selectionText } from '../../shared/charts';
import { TamizError } from '../../shared/errors';
import { localFormats } from '../../shared/local-formats';
import { figureText, type TotalsFigure } from '../../shared/totals';
import { allRows } from '../pipeline/review/row-query';
import { csvLines } from '../pipeline/review/save-view';
import { folderRequest, noticesOf, recordOf, showFolder, type Shown } from '../pipeline/show/show';
import { sourcesFrom, type Flags } from './options';
import { showPowerQuery } from './power-query';
import { firstRowsText, LOCALE, print, printLabelled, t, tableText, terminalTask, writeOut } from './terminal';

const FIRST_ROWS = 10;

export interface ShowFlags extends Flags {
  rejected?: boolean;
  source?: boolean;
  by?: string[];
  save?: string;
  powerQuery?: boolean;
}

/** One row to a line, so that millions need no memory. */
async function writeJson(shown: Shown, isSaved: boolean): Promise<void> {
  const head = { ...(!shown.totals && { count: shown.count }), ...noticesOf(shown) };
  if (isSaved && !shown.totals) return writeOut(`${JSON.stringify(head, null, 2)}\n`);
  const fields = Object.entries(head).map(([key, value]) => `  "${key}": ${JSON.stringify(value)},\n`);
  await writeOut(`{\n${fields.join('')}  "${shown.totals ? 'groups' : 'rows'}": [`);
  let separator = '';
  for await (const batch of shown.batches) {
    await writeOut(separator + batch.map((row) => `\n    ${JSON.stringify(recordOf(shown, row))}`).join(','));
    separator = ',';
  }
  await writeOut('\n  ]\n}\n');
}

async function writeCsv({ columns, batches }: Shown): Promise<void> {
  await writeOut(csvLines([columns.map(({ id }) => id)], '\n'));
  for await (const batch of batches)
    await writeOut(
      csvLines(
        batch.map(({ cells }) => cells),
        '\n',
      ),
    );
}

async function totalsText({ columns, batches, totals }: Shown): Promise<string> {
  const format = localFormats(LOCALE);
  const line = (cells: (string | null | undefined)[]): string[] =>
    columns.map(({ id, kind }, at) =>
      kind === 'number'
        ? figureText(format, id as TotalsFigure, cells[at])
        : (cells[at] ?? t('cell_empty')).replace(/\s/g, ' '),
    );
  const overall = columns.map(({ id, kind }, at) =>
    kind === 'number' ? totals?.overall[id as TotalsFigure] : at ? '' : t('totals_all'),
  );
  const groups = (await allRows(batches)).map(({ cells }) => line(cells));
  const right = columns.flatMap(({ kind }, at) => (kind === 'number' ? [at] : []));
  return tableText([columns.map(({ id }) => id), ...groups, line(overall)], right);
}

const rowsText = async ({ columns, batches }: Shown): Promise<string> => firstRowsText(columns, await allRows(batches));

function summaryText({ settings, count, totals }: Shown, isRejected: boolean): string {
  const params = {
    count: totals ? Number(totals.overall.rows) : count,
    side: isRejected ? 'rejected' : 'clean',
    path: settings.paths.output,
    profile: settings.profile,
    format: settings.output.format,
    selection: selectionText(settings.filters, t, localFormats(LOCALE)),
  };
  return t('show_summary', params);
}

export async function show(args: string[], flags: ShowFlags): Promise<void> {
  const { rejected = false, source, by, save, json } = flags;
  const { sources, inputs } = sourcesFrom(args, flags);
  if (inputs[0]) throw new TamizError('argument_stray', { argument: inputs[0] });
  const request = folderRequest(sources);
  if (flags.powerQuery) return showPowerQuery(request, !!json);
  const isForPerson = !json && process.stdout.isTTY;
  const options = { rejected, source, by, save, firstRows: isForPerson ? FIRST_ROWS : undefined };
  await showFolder(request, options, terminalTask(request.settings), async (shown) => {
    const isPiped = !json && !isForPerson && !shown.totals && !save;
    if (json) await writeJson(shown, !!save);
    else if (isPiped) await writeCsv(shown);
    else if (!save && shown.count) print(`${await (shown.totals ? totalsText : rowsText)(shown)}\n`);
    for (const notice of shown.notices) printLabelled('notice_label', notice);
    if (json) return;
    print(summaryText(shown, rejected), isPiped ? process.stderr : process.stdout);
    if (save) print(t('saved', { path: save }));
    else if (shown.totals?.money) print(t('totals_money', { basis: shown.totals.money.basis }));
    else if (isForPerson && !shown.totals && shown.count) print(t('show_more'));
  });
}
