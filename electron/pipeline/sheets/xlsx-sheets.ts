import { TamizError } from '../../../shared/errors';
import { openAsZip } from '../sources/container';
import type { Source } from '../sources/source';
import type { Zip } from '../sources/zip';
import { addCell, addsUpAbove, columnOf, newRow, type Cell, type Merge, type Sheet, type SheetRow } from './book';
import { parsePart, piecesOf } from './xlsx-archive';
import { readWorkbook, unescapeText, type Workbook } from './xlsx-workbook';
import type { Attributes, XmlHandlers } from './xml-scanner';

const MERGE = /[<:]mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)/gi;
const LONGEST_MERGE_TAG = 200;
const ZERO = 48;

interface Formula {
  isSum: boolean;
}

/** For a short index, this is several times quicker than `Number`. */
function wholeNumber(text: string): number {
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return Number(text);
    value = value * 10 + digit;
  }
  return value;
}

/** Turns a worksheet's tags into rows. */
class SheetReader implements XmlHandlers {
  readonly ready: SheetRow[] = [];
  private readonly sharedFormulas = new Map<string | undefined, Formula>();
  private row = newRow(0);
  private column = -1;
  /** Of the open `<c>`: its type and style, and what it holds in `<v>`, in `<is>` and in `<f>`. */
  private type = 'n';
  private style = 0;
  private value: string | undefined;
  private inline: string | undefined;
  private formula: Formula | undefined;
  private formulaId: string | undefined;
  private isPhonetic = false;

  constructor(
    private readonly book: Workbook,
    private readonly path: string,
  ) {}

  open(tag: string, attributes: Attributes): void {
    if (tag === 'v') return;
    if (tag === 'c') this.openCell(attributes);
    else if (tag === 'row') [this.row, this.column] = [newRow(Number(attributes.get('r') ?? this.row.line + 1)), -1];
    else if (tag === 'f') this.formulaId = attributes.get('si');
    else if (tag === 'rPh') this.isPhonetic = true;
  }

  close(tag: string, text: string): void {
    if (tag === 'v') this.value = text;
    else if (tag === 'c') addCell(this.row, this.column, this.cell(), this.book.from1904, this.path);
    else if (tag === 'row' && this.row.cells.length) this.ready.push(this.row);
    else if (tag === 't' && !this.isPhonetic) this.inline = (this.inline ?? '') + text;
    else if (tag === 'f') this.closeFormula(text);
    else if (tag === 'rPh') this.isPhonetic = false;
  }

  private openCell(attributes: Attributes): void {
    const reference = attributes.get('r');
    this.column = reference ? columnOf(reference) : this.column + 1;
    this.type = attributes.get('t') ?? 'n';
    this.style = this.type === 'n' ? wholeNumber(attributes.get('s') ?? '0') : 0;
    this.value = this.inline = this.formula = undefined;
  }

  /** A shared formula has its text only in its first cell, and its references move with it. */
  private closeFormula(text: string): void {
    const shared = text ? undefined : this.sharedFormulas.get(this.formulaId);
    this.formula = shared ?? { isSum: addsUpAbove(text, this.column, this.row.line) };
    if (text && this.formulaId) this.sharedFormulas.set(this.formulaId, this.formula);
  }

  private cell(): Cell {
    const { type, inline, formula, book, value = '' } = this;
    if (inline !== undefined && (type === 'inlineStr' || !value)) return { text: unescapeText(inline) };
    // Only a formula for text can have an empty result.
    if (formula && (this.value === undefined || (!value && type !== 'str')))
      return { text: '', isSum: formula.isSum, isUnsaved: true };
    if (type === 'n') return { text: value, isSum: formula?.isSum, format: book.formats[this.style] ?? '' };
    if (type === 'b') return { text: String(value === '1').toUpperCase() };
    const text = type === 's' && value ? book.texts[wholeNumber(value)] : unescapeText(value);
    if (text === undefined) throw new TamizError('archive_damaged', { path: this.path });
    return { text };
  }
}

/** They are listed after the rows. A search of the bytes finds them many times sooner than parsing does. */
async function mergesOf(zip: Zip, part: string): Promise<Merge[]> {
  const merges: Merge[] = [];
  let rest = '';
  for await (const [piece] of piecesOf(zip, part)) {
    // Of a piece without any, only the tags that its two ends cut can matter.
    const edges = piece.length > 2 * LONGEST_MERGE_TAG &&
      !piece.includes('mergeCell') && [piece.subarray(0, LONGEST_MERGE_TAG), piece.subarray(-LONGEST_MERGE_TAG)];
    const text = rest + (edges ? edges.map((edge) => edge.toString('latin1')).join('>') : piece.toString('latin1'));
    const end = text.lastIndexOf('>') + 1;
    rest = text.slice(end).slice(-LONGEST_MERGE_TAG);
    for (const [, letters = '', first, last] of text.slice(0, end).matchAll(MERGE))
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
      const [zip, reader] = [await openAsZip(source), new SheetReader(book, source.path)];
      try {
        for await (const fraction of parsePart(zip, part, reader, source.path))
          yield [reader.ready.splice(0), fraction];
      } finally {
        zip.close();
      }
    },
  }));
}
