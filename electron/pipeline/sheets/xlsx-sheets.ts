import { TamizError } from '../../../shared/errors';
import { openAsZip } from '../sources/container';
import type { Source } from '../sources/source';
import type { Zip } from '../sources/zip';
import { addCell, addsUpAbove, columnOf, newRow, type Cell, type Merge, type Sheet, type SheetRow } from './book';
import { parsePart, textOfPart, type Attributes } from './xlsx-archive';
import { readWorkbook, unescapeText, type Workbook } from './xlsx-workbook';

/** What a `<c>` element holds: in `<v>`, in `<is>` and in `<f>`. */
interface Content {
  value?: string;
  inline?: string;
  formula?: { isSum: boolean };
}

function cellOf({ t: type = 'n', s: style }: Attributes, content: Content, book: Workbook, path: string): Cell {
  const { value = '', inline, formula } = content;
  if (inline !== undefined && (type === 'inlineStr' || !value)) return { text: unescapeText(inline) };
  // Only a formula for text can have an empty result.
  if (formula !== undefined && (content.value === undefined || (!value && type !== 'str')))
    return { text: '', isSum: formula.isSum, isUnsaved: true };
  if (type === 'n') return { text: value, isSum: formula?.isSum, format: book.formats[Number(style ?? 0)] ?? '' };
  if (type === 'b') return { text: String(value === '1').toUpperCase() };
  const text = type === 's' && value ? book.texts[Number(value)] : unescapeText(value);
  if (text === undefined) throw new TamizError('archive_damaged', { path });
  return { text };
}

async function* rowsOf(zip: Zip, book: Workbook, part: string, path: string): AsyncGenerator<[SheetRow[], number]> {
  const ready: SheetRow[] = [];
  const sharedFormulas = new Map<string | undefined, Content['formula']>();
  let row = newRow(0);
  let [cell, formula]: Attributes[] = [];
  let content: Content = {};
  let column = -1;
  let isPhonetic = false;
  const open = (tag: string, attributes: Attributes): void => {
    if (tag === 'row') [row, column] = [newRow(Number(attributes.r ?? row.line + 1)), -1];
    if (tag === 'c') [cell, content, column] = [attributes, {}, attributes.r ? columnOf(attributes.r) : column + 1];
    if (tag === 'f') formula = attributes;
    isPhonetic ||= tag === 'rPh';
  };
  const close = (tag: string, text: string): void => {
    if (tag === 'v') content.value = text;
    if (tag === 't' && !isPhonetic) content.inline = (content.inline ?? '') + text;
    // A shared formula has its text only in its first cell, and its references move with it.
    if (tag === 'f')
      content.formula = (!text && sharedFormulas.get(formula?.si)) || { isSum: addsUpAbove(text, column, row.line) };
    if (tag === 'f' && text && formula?.si) sharedFormulas.set(formula.si, content.formula);
    if (tag === 'c') addCell(row, column, cellOf(cell ?? {}, content, book, path), book.from1904, path);
    if (tag === 'row' && row.cells.length) ready.push(row);
    isPhonetic &&= tag !== 'rPh';
  };
  for await (const fraction of parsePart(zip, part, { open, close }, path)) yield [ready.splice(0), fraction];
}

/** They are listed after the rows. A search of the text finds them many times sooner than parsing it. */
async function mergesOf(zip: Zip, part: string): Promise<Merge[]> {
  const merges: Merge[] = [];
  let rest = '';
  for await (const [piece] of textOfPart(zip, part)) {
    const text = rest + piece;
    const end = text.lastIndexOf('>') + 1;
    rest = text.slice(end).slice(-200);
    const found = text.slice(0, end).matchAll(/mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)/gi);
    for (const [, letters = '', first, last] of found)
      merges.push({ column: columnOf(letters), first: Number(first), last: Number(last) });
  }
  return merges;
}

export async function xlsxSheets(source: Source): Promise<Sheet[]> {
  const withZip = async <T>(work: (zip: Zip) => Promise<T>): Promise<T> => {
    const zip = await openAsZip(source);
    return work(zip).finally(zip.close);
  };
  const book = await withZip((zip) => readWorkbook(zip, source.path));
  return book.sheets.map(({ name, hidden, part }) => ({
    name,
    hidden,
    merges: () => withZip((zip) => mergesOf(zip, part)),
    async *rows() {
      const zip = await openAsZip(source);
      try {
        yield* rowsOf(zip, book, part, source.path);
      } finally {
        zip.close();
      }
    },
  }));
}
