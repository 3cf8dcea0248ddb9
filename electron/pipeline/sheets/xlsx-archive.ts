import { SaxesParser } from 'saxes';
import { TamizError } from '../../../shared/errors';
import { MAX_RECORD_BYTES } from '../sources/limits';
import type { Zip } from '../sources/zip';

export type Attributes = Record<string, string | undefined>;

/** Tag names come without their namespace prefix. `close` gets the text since the last tag opened. */
export interface XmlHandlers {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

function decoderFor([first, second]: Buffer): TextDecoder {
  if (first === 0xff || second === 0) return new TextDecoder('utf-16le');
  return new TextDecoder(first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8');
}

/** The text of one part in pieces, each with how much of it is read. A missing part is empty. */
export async function* textOfPart(zip: Zip, part: string): AsyncGenerator<[string, number]> {
  const entry = [...zip.entries].find(([name]) => name.toLowerCase() === part.toLowerCase())?.[1];
  let decoder: TextDecoder | undefined;
  let read = 0;
  for await (const chunk of entry ? zip.chunksOf(entry) : []) {
    decoder ??= decoderFor(chunk);
    yield [decoder.decode(chunk, { stream: true }), (read += chunk.length) / (entry?.uncompressedSize ?? 1)];
  }
}

/** Streams one XML part through the handlers, yielding how much of it is read. */
export async function* parsePart(zip: Zip, part: string, handlers: XmlHandlers, path: string): AsyncGenerator<number> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const localName = (tag: string): string => tag.slice(tag.indexOf(':') + 1);
  let text = '';
  let sinceTag = 0;
  let isEmpty = true;
  parser.on('opentag', ({ name, attributes }) => {
    [text, sinceTag] = ['', 0];
    handlers.open?.(localName(name), attributes);
  });
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('closetag', ({ name }) => handlers.close?.(localName(name), text));
  try {
    for await (const [piece, fraction] of textOfPart(zip, part)) {
      if ((sinceTag += piece.length) > 2 * MAX_RECORD_BYTES) throw new TamizError('cell_too_large', { path });
      parser.write(piece);
      isEmpty = false;
      yield fraction;
    }
    if (!isEmpty) parser.close();
  } catch (error) {
    throw error instanceof TamizError ? error : new TamizError('archive_damaged', { path });
  }
}
