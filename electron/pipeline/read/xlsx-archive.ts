import { promisify } from 'node:util';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { TamizError } from '../../../shared/errors';
import type { MessageId } from '../../../shared/messages';
import { expandsTooFar, MAX_RECORD_BYTES } from './limits';
import type { Source } from './sources';

export type Attributes = Record<string, string | undefined>;

/** Tag names come without their namespace prefix. `close` gets the text since the last tag opened. */
export interface XmlHandlers {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

export interface Archive {
  /** Streams one XML part through the handlers, yielding how much of it is read. A missing part is empty. */
  parse: (part: string, handlers: XmlHandlers) => AsyncGenerator<number>;
  close: () => void;
}

const OTHER_ZIPS: readonly [part: string, kind: string, advice: MessageId][] = [
  ['xl/workbook.bin', 'Excel (.xlsb)', 'advice_save_as'],
  ['content.xml', 'OpenDocument (.ods)', 'advice_save_as'],
  ['word/document.xml', 'Word (.docx)', 'advice_export'],
];

async function entriesOf(zip: yauzl.ZipFile): Promise<Map<string, yauzl.Entry>> {
  const entries = new Map<string, yauzl.Entry>();
  await new Promise((resolve, reject) => {
    zip
      .on('entry', (entry: yauzl.Entry) => entries.set(entry.fileName.toLowerCase(), entry))
      .on('end', resolve)
      .on('error', reject);
  });
  return entries;
}

function checkIsWorkbook(entries: Map<string, yauzl.Entry>, { path, size }: Source): void {
  // The library fails any part that outgrows its declared size, so the declared sizes can be trusted.
  const expanded = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  if (expandsTooFar(size, expanded)) throw new TamizError('archive_too_large', { path });
  if (entries.has('xl/workbook.xml')) return;
  const [, kind, advice] = OTHER_ZIPS.find(([part]) => entries.has(part)) ?? ['', 'ZIP', 'advice_extract'];
  throw new TamizError('input_wrong_kind', { path, kind, advice: { code: advice } });
}

export async function openArchive(source: Source): Promise<Archive> {
  const { path } = source;
  const damaged = (error: unknown): TamizError =>
    error instanceof TamizError ? error : new TamizError('archive_damaged', { path });
  const zip = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(path, { autoClose: false }).catch(
    (error: unknown) => {
      throw damaged(error);
    },
  );
  let entries: Map<string, yauzl.Entry>;
  try {
    entries = await entriesOf(zip);
    checkIsWorkbook(entries, source);
  } catch (error) {
    zip.close();
    throw damaged(error);
  }

  async function* parse(part: string, handlers: XmlHandlers): AsyncGenerator<number> {
    const entry = entries.get(part.toLowerCase());
    if (!entry) return;
    const parser = new SaxesParser({ position: false, xmlns: false });
    const localName = (tag: string): string => tag.slice(tag.indexOf(':') + 1);
    let text = '';
    let sinceTag = 0;
    parser.on('opentag', ({ name, attributes }) => {
      [text, sinceTag] = ['', 0];
      handlers.open?.(localName(name), attributes);
    });
    parser.on('text', (more) => (text += more));
    parser.on('cdata', (more) => (text += more));
    parser.on('closetag', ({ name }) => handlers.close?.(localName(name), text));
    const decoder = new TextDecoder();
    let read = 0;
    const write = (chunk?: Buffer): void => {
      sinceTag += chunk?.length ?? 0;
      if (sinceTag > 2 * MAX_RECORD_BYTES) throw new TamizError('cell_too_large', { path });
      parser.write(chunk ? decoder.decode(chunk, { stream: true }) : null);
    };
    try {
      const stream = await promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry);
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        write(chunk);
        yield (read += chunk.length) / entry.uncompressedSize;
      }
      write();
    } catch (error) {
      throw damaged(error);
    }
  }
  return { parse, close: () => zip.close() };
}
