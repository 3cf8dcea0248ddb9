import { posix } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Archive, XmlHandlers } from './xlsx-archive';

/** A workbook keeps its texts in one table that any cell may point into, so that table must fit in memory. */
const MAX_SHARED_TEXT = 2 ** 29;
const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[016]|5[0-478])$/;
const DAY_MS = 86_400_000;

export interface Workbook {
  sheets: { name: string; part: string; hidden: boolean }[];
  texts: string[];
  /** A number cell as Excel would show its value, given the cell's style. */
  showNumber: (value: string, style: number) => string;
}

/** XML cannot hold control characters, so Excel writes them as `_x000D_`. */
export const unescapeText = (text: string): string =>
  text.includes('_x')
    ? text
        .replace(/_x([0-9A-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
        .replace(/\r\n/g, '\n')
    : text;

async function parseWhole(archive: Archive, part: string, handlers: XmlHandlers): Promise<void> {
  for await (const fraction of archive.parse(part, handlers)) void fraction;
}

async function readTexts(archive: Archive, path: string): Promise<string[]> {
  const texts: string[] = [];
  let current = '';
  let isPhonetic = false;
  let size = 0;
  await parseWhole(archive, 'xl/sharedStrings.xml', {
    open: (tag) => (isPhonetic ||= tag === 'rPh'),
    close(tag, text) {
      if (tag === 't' && !isPhonetic) current += text;
      if ((size += text.length + 16) > MAX_SHARED_TEXT) throw new TamizError('workbook_too_large', { path });
      if (tag !== 'si') return;
      texts.push(unescapeText(current));
      [current, isPhonetic] = ['', false];
    },
  });
  return texts;
}

/** The number format of each cell style, with built-in date formats as `d`. */
async function readFormats(archive: Archive): Promise<string[]> {
  const custom = new Map<string, string>();
  const formats: string[] = [];
  let inCellStyles = false;
  await parseWhole(archive, 'xl/styles.xml', {
    open(tag, { numFmtId = '0', formatCode = '' }) {
      if (tag === 'numFmt') custom.set(numFmtId, formatCode.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ''));
      inCellStyles ||= tag === 'cellXfs';
      if (tag === 'xf' && inCellStyles)
        formats.push(custom.get(numFmtId) ?? (BUILT_IN_DATES.test(numFmtId) ? 'd' : ''));
    },
    close: (tag) => (inCellStyles &&= tag !== 'cellXfs'),
  });
  return formats;
}

function showDate(serial: number, from1904: boolean): string | undefined {
  // The 1900 system counts a 29 February that never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const date = new Date(epoch + Math.floor(serial + 1e-8) * DAY_MS);
  return serial >= 1 && date.getUTCFullYear() <= 9999 ? date.toISOString().slice(0, 10) : undefined;
}

function showNumber(value: string, format: string, from1904: boolean): string {
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  const date = /[dy]/i.test(format) ? showDate(number, from1904) : undefined;
  if (date) return date;
  // Excel keeps 15 digits: more are noise in an amount, and lost from a code.
  if (Math.abs(number) >= 1e15) return number.toExponential().toUpperCase();
  const shown = String(Number(number.toPrecision(15)));
  return /^0+$/.test(format) && /^\d+$/.test(shown) ? shown.padStart(format.length, '0') : shown;
}

export async function readWorkbook(archive: Archive, path: string): Promise<Workbook> {
  const parts = new Map<string | undefined, string>();
  await parseWhole(archive, 'xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Target = '' }) => parts.set(Id, posix.resolve('/xl', Target).slice(1)),
  });
  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  await parseWhole(archive, 'xl/workbook.xml', {
    open(tag, attributes) {
      const { name = '', state = 'visible', date1904 } = attributes;
      from1904 ||= date1904 === '1' || date1904 === 'true';
      const relation = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      if (tag === 'sheet') sheets.push({ name, part: parts.get(relation) ?? '', hidden: state !== 'visible' });
    },
  });
  const formats = await readFormats(archive);
  return {
    sheets,
    texts: await readTexts(archive, path),
    showNumber: (value, style) => showNumber(value, formats[style] ?? '', from1904),
  };
}
