// The text of a page or of an XML workbook, whatever its encoding or wrapping.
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

function bodyOf(head: string, body: string): Buffer {
  if (/transfer-encoding:\s*base64/i.test(head)) return Buffer.from(body, 'base64');
  const unquoted = /transfer-encoding:\s*quoted-printable/i.test(head)
    ? body
        .replace(/=\r?\n/g, '')
        .replace(/=([0-9A-F]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : body;
  return Buffer.from(unquoted, 'latin1');
}

/** MHTML is a MIME message with a page for each sheet. */
export async function markupOf(bytes: Buffer, encoding: string | null): Promise<string> {
  const opening = bytes.toString('latin1', 0, 4096);
  const boundary = /^(?:\xef\xbb\xbf)?\s*(?:MIME-Version|From):[^]*?boundary="?([^"\r\n;]+)/i.exec(opening)?.[1];
  if (!boundary) return decoded(bytes, charsetIn(opening), encoding);
  const pages: string[] = [];
  for (const part of bytes.toString('latin1').split(`--${boundary}`).slice(1)) {
    const end = part.search(/\r?\n\r?\n/);
    const head = part.slice(0, Math.max(end, 0));
    if (/content-type:\s*text\/html/i.test(head))
      pages.push(await decoded(bodyOf(head, part.slice(end).trimStart()), charsetIn(head), encoding));
  }
  return `<html>${pages.join('\n')}</html>`;
}
