import { strToU8, Zip, ZipDeflate } from 'fflate';
import { escapeMarkup } from '../../../shared/escape-markup';

export interface Sheet {
  columns: { name: string; numeric: boolean }[];
  batches: AsyncIterable<(string | null)[][]> | Iterable<(string | null)[][]>;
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

const columnLetters = (index: number): string =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));

/** Text goes in as an inline string, which no spreadsheet runs. So does a number with more digits than Excel keeps. */
function cellXml(reference: string, value: string | null, numeric: boolean): string {
  if (value === null) return '';
  if (numeric && /^-?[\d.]{1,15}$/.test(value)) return `<c r="${reference}"><v>${value}</v></c>`;
  const text = escapeMarkup(value.slice(0, LONGEST_CELL)).replace(
    NEEDS_ESCAPE,
    (character) => `_x${character.charCodeAt(0).toString(16).padStart(4, '0')}_`,
  );
  return `<c r="${reference}" t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

function workbookParts(count: number): Record<string, string> {
  const each = (xml: (n: number) => string): string => Array.from({ length: count }, (_, at) => xml(at + 1)).join('');
  const relations = (inner: string): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${inner}</Relationships>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>${each((n) => `<Override PartName="/xl/worksheets/sheet${n}.xml" ContentType="${TYPE}.worksheet+xml"/>`)}</Types>`,
    '_rels/.rels': relations(`<Relationship Id="r1" Type="${RELATIONS}/officeDocument" Target="xl/workbook.xml"/>`),
    'xl/_rels/workbook.xml.rels': relations(
      each((n) => `<Relationship Id="r${n}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${n}.xml"/>`),
    ),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${each((n) => `<sheet name="Tamiz ${n}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
  };
}

/** An .xlsx workbook, streamed. */
export async function* xlsxBytes({ columns, batches }: Sheet): AsyncGenerator<Uint8Array> {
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
  const rowXml = (cells: (string | null)[], row: number): string =>
    `<row r="${row}">${cells.map((cell, at) => cellXml(`${columnLetters(at)}${row}`, cell, row > 1 && !!columns[at]?.numeric)).join('')}</row>`;
  const frozenHeader =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>';
  const opening = `${XML}<worksheet ${MAIN}>${frozenHeader}<sheetFormatPr defaultColWidth="16" defaultRowHeight="15"/><sheetData>${rowXml(
    columns.map(({ name }) => name),
    1,
  )}`;
  const closing = '</sheetData></worksheet>';

  let [sheets, rows, xml] = [1, 0, opening];
  let part = startPart('xl/worksheets/sheet1.xml');
  for await (const batch of batches) {
    for (const cells of batch) {
      if (rows === ROWS_PER_SHEET) {
        part.push(strToU8(xml + closing), true);
        [part, rows, xml] = [startPart(`xl/worksheets/sheet${++sheets}.xml`), 0, opening];
      }
      xml += rowXml(cells, ++rows + 1);
    }
    part.push(strToU8(xml));
    xml = '';
    yield* ready.splice(0);
  }
  part.push(strToU8(xml + closing), true);
  for (const [name, content] of Object.entries(workbookParts(sheets)))
    startPart(name).push(strToU8(XML + content), true);
  zip.end();
  yield* ready;
}
