// From a mended sheet to corrections of the input. A row is applied whole, or reported.
import { LANGUAGES, translator, type Message, type Notice } from '../../../shared/messages';
import { FIELDS } from '../../../shared/parsing/fields';
import { reasonText, type MendedSheet } from '../../../shared/review';
import type { Correction, Settings } from '../../../shared/settings/schema';
import { Dataset } from '../dataset/dataset';
import { fingerprintOf } from '../review/save-view';
import type { Task } from '../system/task';
import { changedCells, type ChangedCell } from './changed-cells';
import { pairUp, type Pair, type Refusal } from './pairs';
import { bare, isRespelledCode } from './respelling';
import { openSheet, readSheet } from './sheet';

/** With more changes than this in cells that no rule faults, it is another delivery. */
const MOST_UNASKED = 3;
const NAMED_LINES = 30;
const TRANSLATORS = LANGUAGES.map(translator);

const unasked = ({ row }: Pair, cells: readonly ChangedCell[]): number =>
  cells.filter(({ field }) => !row.reasons.some((reason) => reason.field === field.header)).length;

/** A workbook has a fingerprint of each row. In CSV, only the reason tells whether the line still holds that row. */
function isSameRow({ sheet, row, original }: Pair, settings: Settings): boolean {
  if (sheet.fingerprint) return [row.cells, original ?? []].some((cells) => fingerprintOf(cells) === sheet.fingerprint);
  const isTold = (reason: Pair['row']['reasons'][number]): boolean =>
    !sheet.reasons ||
    (!!reason.value && sheet.reasons.includes(reason.value.slice(0, 40))) ||
    TRANSLATORS.some((t) => sheet.reasons.includes(reasonText(t, settings, reason)));
  return !!original || row.reasons.some(isTold);
}

function objection(pair: Pair, cells: readonly ChangedCell[], { keep_columns: kept }: Settings): Message | undefined {
  const { sheet, row } = pair;
  if (row.raw !== null) return { code: 'mended_malformed', params: { line: row.line } };
  const column = kept.find((_, at) => {
    const [old, now] = [bare(row.cells[FIELDS.length + at] ?? null), sheet.cells[FIELDS.length + at]];
    return now !== undefined && now !== old && !isRespelledCode(old, now);
  });
  if (column) return { code: 'mended_kept', params: { column } };
  return cells.flatMap(({ to }) => (to && typeof to === 'object' ? [to] : []))[0];
}

export async function mendedSheet(dataset: Dataset, path: string): Promise<MendedSheet> {
  const { settings, files } = dataset;
  const table = await openSheet(path, settings);
  const [pairs, refused]: [Pair[], Refusal[]] = [[], []];
  await readSheet(table, settings, async (rows) => {
    const found = await pairUp(dataset, rows);
    for (const pair of found.pairs) pairs.push(pair);
    for (const refusal of found.refused) refused.push(refusal);
  });
  const changed = await changedCells(dataset, pairs, { date: [], amount: table.delimiter === ',' ? [1] : [] });
  const cellsOf = (pair: Pair): ChangedCell[] => changed.get(pair) ?? [];
  const fits = (pair: Pair): boolean =>
    !changed.has(pair) || (isSameRow(pair, settings) && unasked(pair, cellsOf(pair)) <= MOST_UNASKED);
  // Where lines have moved, a row may well land on a neighbour that has the same fault.
  const hasMoved = !pairs.every(fits) || refused.some(({ why }) => why.code === 'mended_no_line');
  const isInDoubt = (pair: Pair): boolean => hasMoved && !pair.sheet.fingerprint && unasked(pair, cellsOf(pair)) > 0;
  const uses = new Map<number, Set<string>>();
  for (const [{ row }, cells] of changed)
    uses.set(row.id, (uses.get(row.id) ?? new Set<string>()).add(JSON.stringify(cells)));

  const corrections: Correction[] = [];
  for (const pair of pairs) {
    const { sheet, row, original } = pair;
    const params = { line: row.line };
    const misfit =
      row.raw === null && (!fits(pair) || isInDoubt(pair))
        ? ({ code: 'mended_other_row', params } as const)
        : undefined;
    const twice =
      changed.has(pair) && (uses.get(row.id)?.size ?? 0) > 1 ? ({ code: 'mended_twice', params } as const) : undefined;
    const why = misfit ?? twice ?? objection(pair, cellsOf(pair), settings);
    if (why) refused.push({ line: sheet.at, why });
    else if (changed.has(pair) && uses.delete(row.id)) {
      const place = {
        row: original ?? row.cells.slice(0, FIELDS.length),
        line: row.line,
        ...(files.length > 1 && { file: row.file }),
      };
      for (const { field, to } of cellsOf(pair))
        corrections.push({ column: field.header, to: to as string | null, ...place });
    }
  }
  return { name: table.source.name, corrections, refused: refused.sort((a, b) => a.line - b.line) };
}

function noticesOf({ name: file, corrections, refused }: MendedSheet): Notice[] {
  const applied: Notice = { code: 'mended_applied', params: { file, count: corrections.length } };
  const [first] = refused;
  if (!first) return [applied];
  const lines = refused.map(({ line }) => line);
  const named = [...lines.slice(0, NAMED_LINES), ...(lines.length > NAMED_LINES ? ['…'] : [])].join(', ');
  return [
    applied,
    { code: 'mended_not_applied', params: { file, count: lines.length, lines: named, ...first }, lines },
  ];
}

/** Opens the input, with the changes of the sheets in `paths.mended` as further corrections. */
export async function openMended(settings: Settings, task: Task): Promise<Dataset> {
  const dataset = await Dataset.open(settings, task);
  try {
    const sheets: MendedSheet[] = [];
    for (const path of settings.paths.mended) sheets.push(await mendedSheet(dataset, path));
    const corrections = sheets.flatMap((sheet) => sheet.corrections);
    return await dataset.under(settings, task, { corrections, notices: sheets.flatMap(noticesOf) });
  } catch (error) {
    await dataset.close();
    throw error;
  }
}
