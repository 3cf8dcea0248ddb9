// The parts of an .xlsx file that all its sheets share.
import { posix } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Zip } from '../sources/zip';
import { parsePart } from './xlsx-archive';
import type { XmlHandlers } from './xml-scanner';

/** A workbook keeps its texts in one table that any cell may point into, so that table must fit in memory. */
const MAX_SHARED_TEXT = 2 ** 29;
const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[016]|5[0-478])$/;
const BUILT_IN_TIMES = /^(1[89]|2[01]|3[2-5]|4[5-7]|5[56])$/;

const builtInFormat = (id: string): string =>
  (BUILT_IN_DATES.test(id) && 'd') || (BUILT_IN_TIMES.test(id) && 'h') || '';

export interface Workbook {
  sheets: { name: string; part: string; hidden: boolean }[];
  texts: string[];
  /** The number format of each cell style, with built-in date formats as `d`, and those for times as `h`. */
  formats: string[];
  from1904: boolean;
}

type Parse = (part: string, handlers: XmlHandlers) => Promise<void>;

/** XML cannot hold control characters, so Excel writes them as `_x000D_`. */
export const unescapeText = (text: string): string =>
  text.includes('_x')
    ? text
        .replace(/_x([0-9A-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
        .replace(/\r\n/g, '\n')
    : text;

async function readTexts(parse: Parse, part: string, path: string): Promise<string[]> {
  const texts: string[] = [];
  let current = '';
  let isPhonetic = false;
  let size = 0;
  await parse(part, {
    open: (tag) => (isPhonetic ||= tag === 'rPh'),
    close(tag, text) {
      if (tag === 't' && !isPhonetic) current += text;
      isPhonetic &&= tag !== 'rPh';
      if ((size += text.length + 16) > MAX_SHARED_TEXT) throw new TamizError('workbook_too_large', { path });
      if (tag !== 'si') return;
      texts.push(unescapeText(current));
      current = '';
    },
  });
  return texts;
}

async function readFormats(parse: Parse, part: string): Promise<string[]> {
  const custom = new Map<string, string>();
  const formats: string[] = [];
  let inCellStyles = false;
  await parse(part, {
    open(tag, attributes) {
      const numFmtId = attributes.get('numFmtId') ?? '0';
      if (tag === 'numFmt') custom.set(numFmtId, attributes.get('formatCode') ?? '');
      inCellStyles ||= tag === 'cellXfs';
      if (tag === 'xf' && inCellStyles) formats.push(custom.get(numFmtId) ?? builtInFormat(numFmtId));
    },
    close: (tag) => (inCellStyles &&= tag !== 'cellXfs'),
  });
  return formats;
}

export async function readWorkbook(zip: Zip, path: string): Promise<Workbook> {
  const parse: Parse = async (part, handlers) => {
    for await (const fraction of parsePart(zip, part, handlers, path)) void fraction;
  };
  const main = [...zip.entries.keys()].find((name) => /^xl\/[^/]*workbook[^/]*\.xml$/i.test(name)) ?? '';
  // Each part, under the id of its relation and under its kind.
  const parts = new Map<string | undefined, string>();
  await parse(`xl/_rels/${posix.basename(main)}.rels`, {
    open(_, attributes) {
      const [id, type = '', target = ''] = ['Id', 'Type', 'Target'].map((name) => attributes.get(name));
      for (const key of [id, `/${posix.basename(type)}`])
        parts.set(key, posix.resolve('/xl', target.replaceAll('\\', '/')).slice(1));
    },
  });
  const sheets: Workbook['sheets'] = [];
  let from1904 = false;
  await parse(main, {
    open(tag, attributes) {
      const [name = '', state = 'visible', date1904] = ['name', 'state', 'date1904'].map((key) => attributes.get(key));
      from1904 ||= date1904 === '1' || date1904 === 'true';
      const relation = attributes.get(attributes.names().find((key) => key.endsWith(':id')) ?? '');
      if (tag === 'sheet') sheets.push({ name, part: parts.get(relation) ?? '', hidden: state !== 'visible' });
    },
  });
  return {
    sheets,
    from1904,
    formats: await readFormats(parse, parts.get('/styles') ?? 'xl/styles.xml'),
    texts: await readTexts(parse, parts.get('/sharedStrings') ?? 'xl/sharedStrings.xml', path),
  };
}
