// The benchmark's deliveries as Excel saves them: shared strings, date cells, and numbers with all 17 digits of a float.
import { closeSync, openSync, writeSync } from 'node:fs';
import { strToU8, Zip, ZipDeflate } from 'fflate';
import { HEADERS } from '../../shared/parsing/fields';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n';
const PARTS = { worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml', sharedStrings: 'sharedStrings.xml' };

const relations = (inner: string): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${inner}</Relationships>`;
const eachPart = (xml: (kind: string, path: string) => string): string =>
  Object.entries(PARTS)
    .map(([kind, path]) => xml(kind, path))
    .join('');

const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>${eachPart((kind, path) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${kind}+xml"/>`)}</Types>`,
  '_rels/.rels': relations(`<Relationship Id="r" Type="${RELATIONS}/officeDocument" Target="xl/workbook.xml"/>`),
  'xl/_rels/workbook.xml.rels': relations(
    eachPart((kind, path) => `<Relationship Id="${kind}" Type="${RELATIONS}/${kind}" Target="${path}"/>`),
  ),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="Hoja1" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
  'xl/styles.xml': `<styleSheet ${MAIN}><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
};

const dayNumber = (date: string): number =>
  Date.parse(date.replace(/(....)(..)(..)/, '$1-$2-$3')) / 86_400_000 + 25_569;

/** `rows` are `count` deliveries in the plain file's form. */
export function writeWorkbook(rows: Iterable<string[]>, count: number, path: string): void {
  const file = openSync(path, 'w');
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    writeSync(file, bytes);
  });
  const startPart = (name: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 1 });
    zip.add(part);
    return part;
  };
  const texts = new Map<string, number>();
  function cellXml(cell: string, column: number, line: number): string {
    const opening = `<c r="${'ABCDEFGHI'[column]}${line}"`;
    if (cell === '""') return '';
    if (line > 1 && column === 1) return `${opening} s="1"><v>${dayNumber(cell)}</v></c>`;
    if (/^\d/.test(cell))
      return `${opening}><v>${
        Number(cell)
          .toPrecision(17)
          .replace(/\.?0*$/, '') || 0
      }</v></c>`;
    if (!texts.has(cell)) texts.set(cell, texts.size);
    return `${opening} t="s"><v>${texts.get(cell)}</v></c>`;
  }
  const rowXml = (cells: readonly string[], line: number): string =>
    `<row r="${line}" spans="1:9">${cells.map((cell, column) => cellXml(cell, column, line)).join('')}</row>`;

  for (const [name, xml] of Object.entries(FIXED_PARTS)) startPart(name).push(strToU8(XML + xml), true);
  const sheet = startPart(`xl/${PARTS.worksheet}`);
  let [xml, line] = [`${XML}<worksheet ${MAIN}><dimension ref="A1:I${count + 1}"/><sheetData>${rowXml(HEADERS, 1)}`, 1];
  for (const cells of rows) {
    if ((xml += rowXml(cells, ++line)).length < 1e6) continue;
    sheet.push(Buffer.from(xml));
    xml = '';
  }
  sheet.push(strToU8(`${xml}</sheetData></worksheet>`), true);
  const shared = [...texts.keys()].map((text) => `<si><t>${text}</t></si>`).join('');
  startPart(`xl/${PARTS.sharedStrings}`).push(strToU8(`${XML}<sst ${MAIN}>${shared}</sst>`), true);
  zip.end();
  closeSync(file);
}
