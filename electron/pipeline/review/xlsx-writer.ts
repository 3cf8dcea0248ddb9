import { strToU8, Zip, ZipDeflate } from 'fflate';
import { escapeMarkup } from '../../../shared/escape-markup';

export interface SheetColumn {
  name: string;
  numeric?: boolean;
  /** In characters; 0 hides it. */
  width?: number;
}

export interface SheetRow {
  cells: (string | null)[];
  /** The places of the cells to highlight. */
  marked?: number[];
}

export interface Sheet {
  columns: SheetColumn[];
  batches: AsyncIterable<SheetRow[]> | Iterable<SheetRow[]>;
  /** A last sheet of plain text. */
  notes?: { name: string; lines: string[] } | undefined;
}

/** Excel's limits. Further rows go to further sheets. */
const ROWS_PER_SHEET = 1_048_575;
const LONGEST_CELL = 32_767;
const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
// eslint-disable-next-line no-control-regex -- XML cannot hold these
const NEEDS_ESCAPE = /[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)/g;

/** Text is formatted as text, so that a code which someone types over it keeps its zeros. */
const STYLE = { number: 0, markedNumber: 1, text: 2, markedText: 3, heading: 4 };
const fill = (pattern: string): string => `<fill><patternFill ${pattern}</patternFill></fill>`;
const font = (more: string): string => `<font>${more}<sz val="11"/><name val="Calibri"/></font>`;
const format = (id: number, fontId: number, fillId: number): string =>
  `<xf numFmtId="${id}" fontId="${fontId}" fillId="${fillId}" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1"/>`;
const STYLES = `<styleSheet ${MAIN}><fonts count="2">${font('')}${font('<b/>')}</fonts>
<fills count="3">${fill('patternType="none">')}${fill('patternType="gray125">')}${fill('patternType="solid"><fgColor rgb="FFFFD9C7"/>')}</fills>
<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="5">${format(0, 0, 0)}${format(0, 1, 2)}${format(49, 0, 0)}${format(49, 1, 2)}${format(49, 1, 0)}</cellXfs></styleSheet>`;

const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

/** Text goes in as an inline string, which no spreadsheet runs. So does a number with more digits than Excel keeps. */
function cellXml(reference: string, value: string | null, style: number): string {
  const opening = `<c r="${reference}" s="${style}"`;
  if (value === null) return style === STYLE.markedText || style === STYLE.markedNumber ? `${opening}/>` : '';
  if (style < STYLE.text && /^-?[\d.]{1,15}$/.test(value)) return `${opening}><v>${value}</v></c>`;
  const text = escapeMarkup(value.slice(0, LONGEST_CELL)).replace(
    NEEDS_ESCAPE,
    (character) => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`,
  );
  return `${opening} t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

function workbookParts(names: readonly string[]): Record<string, string> {
  const each = (xml: (n: number) => string): string => names.map((_, at) => xml(at + 1)).join('');
  const relations = (inner: string): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${inner}</Relationships>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/><Override PartName="/xl/styles.xml" ContentType="${TYPE}.styles+xml"/>${each((n) => `<Override PartName="/xl/worksheets/sheet${n}.xml" ContentType="${TYPE}.worksheet+xml"/>`)}</Types>`,
    '_rels/.rels': relations(`<Relationship Id="r1" Type="${RELATIONS}/officeDocument" Target="xl/workbook.xml"/>`),
    'xl/_rels/workbook.xml.rels': relations(
      each((n) => `<Relationship Id="r${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`) +
        `<Relationship Id="styles" Type="${RELATIONS}/styles" Target="styles.xml"/>`,
    ),
    'xl/styles.xml': STYLES,
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((n) => `<sheet name="${escapeMarkup(names[n - 1] ?? '')}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
  };
}

/** An .xlsx workbook, streamed. */
export async function* xlsxBytes({ columns, batches, notes }: Sheet): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  const startPart = (name: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 3 });
    zip.add(part);
    return part;
  };
  const styleOf = (at: number, marked: readonly number[] = []): number =>
    (columns[at]?.numeric ? STYLE.number : STYLE.text) + Number(marked.includes(at));
  const rowXml = ({ cells, marked }: SheetRow, row: number, style?: number): string =>
    `<row r="${row}">${cells.map((cell, at) => cellXml(`${columnLetters(at)}${row}`, cell, style ?? styleOf(at, marked))).join('')}</row>`;
  const widths = columns.map(
    ({ width = 16 }, at) =>
      `<col min="${at + 1}" max="${at + 1}" width="${width}" style="${styleOf(at)}" customWidth="1" hidden="${Number(!width)}"/>`,
  );
  const frozenHeader =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>';
  const header = rowXml({ cells: columns.map(({ name }) => name) }, 1, STYLE.heading);
  const opening = `${XML}<worksheet ${MAIN}>${frozenHeader}<cols>${widths.join('')}</cols><sheetData>${header}`;
  const closing = '</sheetData></worksheet>';

  let [sheets, rows, xml] = [1, 0, opening];
  let part = startPart('xl/worksheets/sheet1.xml');
  for await (const batch of batches) {
    for (const row of batch) {
      if (rows === ROWS_PER_SHEET) {
        part.push(strToU8(xml + closing), true);
        [part, rows, xml] = [startPart(`xl/worksheets/sheet${++sheets}.xml`), 0, opening];
      }
      xml += rowXml(row, ++rows + 1);
    }
    part.push(strToU8(xml));
    xml = '';
    yield* ready.splice(0);
  }
  part.push(strToU8(xml + closing), true);
  const names = Array.from({ length: sheets }, (_, at) => `Tamiz ${at + 1}`);
  if (notes) {
    const lines = notes.lines.map((line, at) => rowXml({ cells: [line] }, at + 1, STYLE.text));
    const content = `${XML}<worksheet ${MAIN}><sheetData>${lines.join('')}${closing}`;
    startPart(`xl/worksheets/sheet${names.push(notes.name)}.xml`).push(strToU8(content), true);
  }
  for (const [name, content] of Object.entries(workbookParts(names)))
    startPart(name).push(strToU8(XML + content), true);
  zip.end();
  yield* ready;
}
