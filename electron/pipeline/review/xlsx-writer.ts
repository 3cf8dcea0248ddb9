import { escapeMarkup } from '../../../shared/escape-markup';
import { zipBytes, type ZipPiece } from './zip-writer';

export type CellType = 'text' | 'number' | 'share' | 'date' | 'moment' | 'flag';

export interface WrittenColumn {
  name: string;
  /** Text unless set. */
  type?: CellType;
  /** In characters; 0 hides it. */
  width?: number;
}

export interface WrittenRow {
  cells: (string | null)[];
  /** The places of the cells to highlight. */
  marked?: number[];
}

export interface WrittenSheet {
  columns: WrittenColumn[];
  batches: AsyncIterable<WrittenRow[]> | Iterable<WrittenRow[]>;
  /** A last sheet of plain text. */
  notes?: { name: string; lines: string[] } | undefined;
}

/** Excel's limits. Further rows go to further sheets. */
const ROWS_PER_SHEET = 1_048_575;
const LONGEST_CELL = 32_767;
const MOST_DIGITS = 15;
const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
// eslint-disable-next-line no-control-regex -- XML cannot hold these
const NEEDS_ESCAPE = /[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)/g;

/** Text is formatted as text, so that a code which someone types over it keeps its zeros. */
const FORMAT_IDS: Record<CellType, number> = { number: 0, text: 49, share: 10, date: 14, moment: 22, flag: 0 };
const TYPES = Object.keys(FORMAT_IDS) as CellType[];
/** Each type has a plain style and then a marked one. */
const styleOf = (type: CellType = 'text', isMarked = false): number => 2 * TYPES.indexOf(type) + Number(isMarked);
const HEADING_STYLE = 2 * TYPES.length;
const DAY_MS = 86_400_000;
/** Excel's number for 1 January 1970. */
const UNIX_DAY = 25_569;
/** It counts a 29 February 1900. */
const FIRST_TRUE_DAY = 61;
const fill = (pattern: string): string => `<fill><patternFill ${pattern}</patternFill></fill>`;
const font = (more: string): string => `<font>${more}<sz val="11"/><name val="Calibri"/></font>`;
const format = (id: number, fontId: number, fillId: number): string =>
  `<xf numFmtId="${id}" fontId="${fontId}" fillId="${fillId}" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1"/>`;
const STYLES = `<styleSheet ${MAIN}><fonts count="2">${font('')}${font('<b/>')}</fonts>
<fills count="3">${fill('patternType="none">')}${fill('patternType="gray125">')}${fill('patternType="solid"><fgColor rgb="FFFFD9C7"/>')}</fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="${HEADING_STYLE + 1}">${TYPES.map((type) => format(FORMAT_IDS[type], 0, 0) + format(FORMAT_IDS[type], 1, 2)).join('')}${format(FORMAT_IDS.text, 1, 0)}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

/** From `20250114`, or from ISO text in UTC. */
function dayNumber(text: string): number {
  const days = Date.parse(text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')) / DAY_MS + UNIX_DAY;
  return days < FIRST_TRUE_DAY ? days - 1 : days;
}

/** It rounds the text itself, half away from zero, and so without a binary float's error. */
const EXCEL_DIGITS = new Intl.NumberFormat('en-US', { maximumSignificantDigits: MOST_DIGITS, useGrouping: false });

/** Undefined for text. A longer number is rounded, since Excel's SUM would skip it if it were text. */
function numberIn(value: string, type: CellType): string | number | undefined {
  if (type === 'text') return undefined;
  if (type === 'flag') return Number(value === 'true');
  if (type === 'date' || type === 'moment') return dayNumber(value) || undefined;
  if (!/^-?\d*\.?\d+$/.test(value)) return undefined;
  return value.length > MOST_DIGITS ? EXCEL_DIGITS.format(value as Intl.StringNumericLiteral) : value;
}

/** Text goes in as an inline string, which no spreadsheet runs. */
function cellXml(reference: string, value: string | null, type: CellType, style: number): string {
  const opening = `<c r="${reference}" s="${style}"`;
  if (value === null) return style === styleOf(type, true) ? `${opening}/>` : '';
  const number = numberIn(value, type);
  if (number !== undefined) return `${opening}${type === 'flag' ? ' t="b"' : ''}><v>${number}</v></c>`;
  const text = escapeMarkup(value.slice(0, LONGEST_CELL)).replace(
    NEEDS_ESCAPE,
    (character) => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`,
  );
  return `${opening} t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

const sheetPart = (number: number): string => `xl/worksheets/sheet${number}.xml`;

/** `filtered` are the ranges of the first sheets. */
function workbookParts(names: readonly string[], filtered: readonly string[]): Record<string, string> {
  const filters = filtered.map(
    (range, at) =>
      `<definedName name="_xlnm._FilterDatabase" localSheetId="${at}" hidden="1">'${names[at]}'!${range.replace(/[A-Z]+|\d+/g, '$$$&')}</definedName>`,
  );
  const each = (xml: (n: number) => string): string => names.map((_, at) => xml(at + 1)).join('');
  const relations = (inner: string): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${inner}</Relationships>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/><Override PartName="/xl/styles.xml" ContentType="${TYPE}.styles+xml"/>${each((n) => `<Override PartName="/${sheetPart(n)}" ContentType="${TYPE}.worksheet+xml"/>`)}</Types>`,
    '_rels/.rels': relations(`<Relationship Id="r1" Type="${RELATIONS}/officeDocument" Target="xl/workbook.xml"/>`),
    'xl/_rels/workbook.xml.rels': relations(
      each((n) => `<Relationship Id="r${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`) +
        `<Relationship Id="styles" Type="${RELATIONS}/styles" Target="styles.xml"/>`,
    ),
    'xl/styles.xml': STYLES,
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${each((n) => `<sheet name="${escapeMarkup(names[n - 1] ?? '')}" sheetId="${n}" r:id="r${n}"/>`)}</sheets><definedNames>${filters.join('')}</definedNames></workbook>`,
  };
}

async function* workbookPieces({ columns, batches, notes }: WrittenSheet): AsyncGenerator<ZipPiece> {
  const letters = columns.map((_, at) => columnLetters(at));
  const rowXml = ({ cells, marked = [] }: WrittenRow, row: number): string => {
    const xml = columns.map(({ type = 'text' }, at) =>
      cellXml(`${letters[at]}${row}`, cells[at] ?? null, type, styleOf(type, marked.includes(at))),
    );
    return `<row r="${row}">${xml.join('')}</row>`;
  };
  const textRow = (cells: string[], row: number, style: number): string =>
    `<row r="${row}">${cells.map((cell, at) => cellXml(`${letters[at]}${row}`, cell, 'text', style)).join('')}</row>`;
  // A heading needs room for its filter's button.
  const widths = columns.map(
    ({ name, type, width = Math.max(type === 'moment' ? 18 : 14, name.length + 4) }, at) =>
      `<col min="${at + 1}" max="${at + 1}" width="${Math.min(width, 255)}" style="${styleOf(type)}" customWidth="1" hidden="${Number(!width)}"/>`,
  );
  const frozenHeader =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';
  const header = textRow(
    columns.map(({ name }) => name),
    1,
    HEADING_STYLE,
  );
  const opening = `${XML}<worksheet ${MAIN}>${frozenHeader}<cols>${widths.join('')}</cols><sheetData>${header}`;

  const filtered: string[] = [];
  let [rows, xml] = [0, opening];
  const sheetEnd = (): ZipPiece => {
    // Hidden columns too, so that sorting keeps each row whole.
    const range = `A1:${letters.at(-1)}${rows + 1}`;
    filtered.push(range);
    return { name: sheetPart(filtered.length), text: `${xml}</sheetData><autoFilter ref="${range}"/></worksheet>` };
  };
  for await (const batch of batches) {
    for (const row of batch) {
      if (rows === ROWS_PER_SHEET) {
        yield sheetEnd();
        [rows, xml] = [0, opening];
      }
      xml += rowXml(row, ++rows + 1);
    }
    yield { name: sheetPart(filtered.length + 1), text: xml };
    xml = '';
  }
  yield sheetEnd();
  const names = filtered.map((_, at) => `Tamiz ${at + 1}`);
  if (notes) {
    const lines = notes.lines.map((line, at) => textRow([line], at + 1, styleOf('text')));
    const text = `${XML}<worksheet ${MAIN}><sheetData>${lines.join('')}</sheetData></worksheet>`;
    names.push(notes.name);
    yield { name: sheetPart(names.length), text };
  }
  for (const [name, content] of Object.entries(workbookParts(names, filtered))) yield { name, text: XML + content };
}

/** An .xlsx workbook, streamed. */
export const xlsxBytes = (sheet: WrittenSheet): AsyncGenerator<Uint8Array> => zipBytes(workbookPieces(sheet));
