// From a mended sheet to corrections of the input. A row is applied whole, or reported.
import { firstFew, type Message, type Notice } from '../../../shared/messages';
import { mayLackOriginal, type MendedSheet } from '../../../shared/review';
import type { Correction, Settings } from '../../../shared/settings/schema';
import type { Dataset } from '../dataset/dataset';
import { openSheet, readSheet } from '../read/view-sheet';
import type { Task } from '../system/task';
import { changedCells, type ChangedCell } from './changed-cells';
import { misfit, objectionTo } from './objections';
import { differs, pairUp, type Pair, type Refusal } from './pairs';

const NAMED_LINES = 30;

/** Among inputs of one name, a row is of the only one that it fits. One that fits none is refused as the first's. */
function ownPair(pairs: Pair[], changed: Map<Pair, ChangedCell[]>, settings: Settings): Pair | Refusal | undefined {
  const [pair, other] = pairs.filter((one) => !misfit(one, changed.get(one) ?? [], settings));
  if (!pair || !other || !pairs.some((one) => changed.has(one))) return pair ?? pairs[0];
  return { line: pair.sheet.at, why: { code: 'mended_two_files', params: { file: pair.sheet.file } } };
}

export async function mendedSheet(dataset: Dataset, path: string): Promise<MendedSheet> {
  const { settings, files } = dataset;
  const table = await openSheet(path, settings);
  const [paired, refused]: [Pair[][], Refusal[]] = [[], []];
  await readSheet(table, settings, async (rows) => {
    const found = await pairUp(dataset, rows);
    for (const own of found.paired) paired.push(own);
    for (const refusal of found.refused) refused.push(refusal);
  });
  const support = { date: [], amount: table.delimiter === ',' ? [1] : [] };
  const changed = await changedCells(dataset, paired.flat(), support);
  const pairs: Pair[] = [];
  for (const own of paired.flatMap((candidates) => ownPair(candidates, changed, settings) ?? [])) {
    if ('why' in own) refused.push(own);
    else if (differs(own)) pairs.push(own);
  }
  const uses = new Map<number, Set<string>>();
  for (const pair of pairs.filter((one) => changed.has(one)))
    uses.set(pair.row.id, (uses.get(pair.row.id) ?? new Set<string>()).add(JSON.stringify(changed.get(pair))));

  const corrections: Correction[] = [];
  for (const pair of pairs) {
    const { sheet, row, original } = pair;
    const cells = changed.get(pair) ?? [];
    const isTwice = cells.length > 0 && (uses.get(row.id)?.size ?? 0) > 1;
    const twice: Message | undefined = isTwice ? { code: 'mended_twice', params: { line: row.line } } : undefined;
    const why = objectionTo(pair, cells, settings) ?? twice;
    if (why) refused.push({ line: sheet.at, why });
    else if (cells.length && uses.delete(row.id)) {
      const place = { row: original, line: row.line, ...(files.length > 1 && { file: row.file }) };
      for (const { field, to } of cells) corrections.push({ column: field.header, to: to as string | null, ...place });
    }
  }
  return { name: table.source.name, corrections, refused: refused.sort((a, b) => a.line - b.line) };
}

function noticesOf(sheet: MendedSheet): Notice[] {
  const { name: file, corrections, refused } = sheet;
  const applied: Notice = { code: 'mended_applied', params: { file, count: corrections.length } };
  const [first] = refused;
  if (!first) return [applied];
  const lines = refused.map(({ line }) => line);
  const named = firstFew(lines, NAMED_LINES);
  const params = { file, count: lines.length, lines: named, ...first, isLost: mayLackOriginal(sheet) ? 'yes' : 'no' };
  return [applied, { code: 'mended_not_applied', params, lines }];
}

/** The dataset that takes this one's place, with the changes of the sheets in `paths.mended` as further corrections. */
export async function applyMendedSheets(opened: Dataset, task: Task): Promise<Dataset> {
  const { settings } = opened;
  const sheets: MendedSheet[] = [];
  let dataset = opened;
  // Each sheet meets the input as the earlier ones left it, since it may have been saved after them.
  for (const path of settings.paths.mended) {
    sheets.push(await mendedSheet(dataset, path));
    const corrections = sheets.flatMap((sheet) => sheet.corrections);
    dataset = await dataset.under(settings, task, { corrections, notices: sheets.flatMap(noticesOf) });
  }
  return dataset;
}
