// The text of a page or of an XML workbook, whatever its encoding or wrapping.
import { buffer } from 'node:stream/consumers';
import { Splitter, type SplitterChunk } from '@zone-eu/mailsplit';
import { createDecoder, detectEncoding, UTF8 } from '../sources/encoding';

async function decoded(bytes: Buffer, declared: string | undefined, chosen: string | null): Promise<string> {
  const detected = detectEncoding(bytes);
  // Many a page declares one of these and holds the other, which detection tells better.
  const isBelieved =
    declared &&
    !detected.startsWith('utf-16') &&
    !/^(utf|unicode|(us-)?ascii|iso-8859-1$|windows-1252)/i.test(declared);
  const signs = { mixed: false, doubtful: false };
  const decoder = await createDecoder(chosen ?? (isBelieved ? declared : detected), !!chosen, signs).catch(
    (error: unknown) => (chosen ? Promise.reject(error) : createDecoder(UTF8, false, signs)),
  );
  return Buffer.concat([decoder.write(bytes), decoder.end()])
    .toString()
    .replace(/^\ufeff/, '');
}

const charsetIn = (text: string): string | undefined => /(?:charset|encoding)\s*=\s*["']?([\w-]+)/i.exec(text)?.[1];

const MIME_START = /^(?:\xef\xbb\xbf)?\s*(?=(?:MIME-Version|From|Content-Type):)/i;

/** MHTML is a MIME message with a page for each sheet. */
async function pagesInMessage(bytes: Buffer, encoding: string | null): Promise<string[]> {
  const parts: { node: Extract<SplitterChunk, { type: 'node' }>; body: Buffer[] }[] = [];
  const splitter = new Splitter();
  splitter.end(bytes);
  for await (const chunk of splitter as AsyncIterable<SplitterChunk>) {
    if (chunk.type === 'node') parts.push({ node: chunk, body: [] });
    if (chunk.type === 'body') parts.at(-1)?.body.push(chunk.value);
  }
  const pages: string[] = [];
  for (const { node, body } of parts.filter(({ node }) => node.contentType === 'text/html')) {
    const page = await buffer(node.getDecoder().end(Buffer.concat(body)));
    pages.push(await decoded(page, node.charset || charsetIn(page.toString('latin1', 0, 4096)), encoding));
  }
  return pages;
}

export async function pagesOf(bytes: Buffer, encoding: string | null): Promise<string[]> {
  const opening = bytes.toString('latin1', 0, 4096);
  const start = MIME_START.exec(opening)?.[0].length;
  if (start !== undefined) return pagesInMessage(bytes.subarray(start), encoding);
  return [await decoded(bytes, charsetIn(opening), encoding)];
}
