// Streams XML through handlers. A worksheet has tens of millions of tags, for each of which a general parser makes objects:
// with empty handlers, saxes, saxen and htmlparser2 each take longer than the whole export of the same rows from text.
import { isAscii } from 'node:buffer';

/** Valid only while its tag is being handled. */
export interface Attributes {
  get: (name: string) => string | undefined;
  names: () => string[];
}

/** Tag names come without their namespace prefix. `close` gets the text since the last tag opened. */
export interface XmlHandlers {
  open?: (tag: string, attributes: Attributes) => void;
  close?: (tag: string, text: string) => void;
}

export class MalformedXml extends Error {}

// Plain constants and no destructuring in this file: either makes the loops below half as fast.
const SPACE = 32;
const BANG = 33;
const QUOTE = 34;
const APOSTROPHE = 39;
const SLASH = 47;
const COLON = 58;
const LESS = 60;
const EQUALS = 61;
const GREATER = 62;
const QUESTION = 63;
/** In place of where some markup ends, if that is in a later piece. */
const UNFINISHED = -1;
const NOT_LITERAL = /[&\r\n\t\x80-\xff]/;
const CDATA = '<![CDATA[';
/** How each other kind of markup starts and ends. */
const SPECIAL = [
  [CDATA, ']]>'],
  ['<!--', '-->'],
  ['<?', '?>'],
  ['<!DOCTYPE', '>'],
] as const;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

function entityText(entity: string): string {
  const [, hex, decimal] = /^&#(?:x([0-9a-fA-F]+)|([0-9]+));$/.exec(entity) ?? [];
  const point = hex ? parseInt(hex, 16) : Number(decimal);
  const text =
    point > 0 && point <= 0x10ffff
      ? String.fromCodePoint(point)
      : entity.endsWith(';') && ENTITIES.get(entity.slice(1, -1));
  if (!text) throw new MalformedXml();
  return text;
}

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');
const withoutEntities = (text: string): string => text.replace(/&[^&;]*;?/g, entityText);

export class XmlScanner implements Attributes {
  /** What is left of the pieces so far, and the same with one character for each byte. */
  private bytes: Buffer = Buffer.alloc(0);
  private view = '';
  /** Whether every byte of that stands for itself. */
  private isLiteral = true;
  private text = '';
  private readonly openTags: string[] = [];
  /** Where each attribute's name starts and ends, and then its value. */
  private readonly places: number[] = [];
  private placeCount = 0;
  /** Of the latest tag, past its prefix. */
  private nameStart = 0;
  private hasRoot = false;

  constructor(private readonly handlers: XmlHandlers) {}

  /** How much waits for the end of its text or tag. */
  get pending(): number {
    return this.bytes.length + this.text.length;
  }

  /** `piece` is UTF-8. */
  write(piece: Buffer): void {
    const bytes = (this.bytes = Buffer.concat([this.bytes, piece]));
    this.view = bytes.toString('latin1');
    this.isLiteral = isAscii(bytes) && ![...'&\r\n\t'].some((character) => this.view.includes(character));
    const { length } = bytes;
    let at = 0;
    while (at < length) {
      let start = at;
      while (start < length && bytes[start] !== LESS) start++;
      if (start + 1 >= length) break;
      if (start > at) this.text += this.textIn(at, start);
      const second = bytes[start + 1];
      if (second === SLASH) at = this.closingTag(bytes, start);
      else at = second === BANG || second === QUESTION ? this.special(start) : this.openingTag(bytes, start);
      if (at !== UNFINISHED) continue;
      at = start;
      break;
    }
    this.bytes = bytes.subarray(at);
  }

  end(): void {
    if (!this.hasRoot || this.openTags.length || this.bytes.toString().trim()) throw new MalformedXml();
  }

  get(name: string): string | undefined {
    const { bytes, places } = this;
    for (let at = 0; at < this.placeCount; at += 4) {
      const start = places[at] ?? 0;
      if (places[at + 1] !== start + name.length || bytes[start] !== name.charCodeAt(0)) continue;
      if (name.length === 1 || this.view.startsWith(name, start))
        return this.textIn(places[at + 2] ?? 0, places[at + 3] ?? 0, true);
    }
    return undefined;
  }

  names(): string[] {
    return Array.from({ length: this.placeCount / 4 }, (_, at) =>
      this.view.slice(this.places[4 * at], this.places[4 * at + 1]),
    );
  }

  private textIn(start: number, end: number, isAttribute = false): string {
    const literal = this.view.slice(start, end);
    if (this.isLiteral || !NOT_LITERAL.test(literal)) return literal;
    const text = withLineFeeds(this.bytes.toString('utf8', start, end));
    return withoutEntities(isAttribute ? text.replace(/[\n\t]/g, ' ') : text);
  }

  /** Each of these three returns where its markup ends. */
  private special(start: number): number {
    const { view } = this;
    const kind = SPECIAL.find(([opening]) => view.startsWith(opening, start));
    if (!kind && view.length - start > CDATA.length) throw new MalformedXml();
    const end = kind ? view.indexOf(kind[1], start + kind[0].length) : -1;
    if (!kind || end < 0) return UNFINISHED;
    if (kind[0] === CDATA) this.text += withLineFeeds(this.bytes.toString('utf8', start + CDATA.length, end));
    return end + kind[1].length;
  }

  private closingTag(bytes: Buffer, start: number): number {
    const nameEnd = this.nameEnd(bytes, start + 2);
    let at = nameEnd;
    while (at < bytes.length && (bytes[at] ?? 0) <= SPACE) at++;
    if (at === bytes.length) return UNFINISHED;
    const tag = this.view.slice(this.nameStart, nameEnd);
    if (bytes[at] !== GREATER || this.openTags.pop() !== tag) throw new MalformedXml();
    this.handlers.close?.(tag, this.text);
    return at + 1;
  }

  private openingTag(bytes: Buffer, start: number): number {
    const nameEnd = this.nameEnd(bytes, start + 1);
    const end = this.attributes(bytes, nameEnd);
    if (end === UNFINISHED) return UNFINISHED;
    if (nameEnd === this.nameStart) throw new MalformedXml();
    const tag = this.view.slice(this.nameStart, nameEnd);
    this.text = '';
    this.hasRoot = true;
    this.handlers.open?.(tag, this);
    if (bytes[end - 2] === SLASH) this.handlers.close?.(tag, '');
    else this.openTags.push(tag);
    return end;
  }

  /** Also sets `nameStart`. */
  private nameEnd(bytes: Buffer, from: number): number {
    let at = (this.nameStart = from);
    for (; at < bytes.length; at++) {
      const next = bytes[at] ?? 0;
      if (next > GREATER) continue;
      if (next === GREATER || next === SLASH || next <= SPACE) break;
      if (next === COLON) this.nameStart = at + 1;
    }
    return at;
  }

  /** Notes the places of a tag's attributes, and returns where the tag ends. */
  private attributes(bytes: Buffer, from: number): number {
    const { places } = this;
    let count = 0;
    let name = -1;
    let nameEnd = -1;
    for (let at = from; at < bytes.length; at++) {
      const next = bytes[at] ?? 0;
      if (next === GREATER) {
        if (name >= 0) throw new MalformedXml();
        this.placeCount = count;
        return at + 1;
      } else if (next === QUOTE || next === APOSTROPHE) {
        if (name < 0) throw new MalformedXml();
        places[count++] = name;
        places[count++] = nameEnd;
        places[count++] = ++at;
        while (at < bytes.length && bytes[at] !== next) at++;
        places[count++] = at;
        name = -1;
      } else if (next > SPACE && next !== EQUALS && next !== SLASH) {
        if (name < 0) name = at;
        nameEnd = at + 1;
      }
    }
    return UNFINISHED;
  }
}
