import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { MalformedXml, XmlScanner } from './xml-scanner';

function scanned(xml: string, pieceSize: number) {
  const events: unknown[] = [];
  const scanner = new XmlScanner({
    open: (tag, attributes) =>
      events.push([tag, Object.fromEntries(attributes.names().map((name) => [name, attributes.get(name)]))]),
    close: (tag, text) => events.push([tag, text]),
  });
  const bytes = Buffer.from(xml);
  for (let at = 0; at < bytes.length; at += pieceSize) scanner.write(bytes.subarray(at, at + pieceSize));
  scanner.end();
  return events;
}

/** The same events, from a conforming parser. */
function parsed(xml: string) {
  const [events, parser] = [[] as unknown[], new SaxesParser()];
  const local = (name: string) => name.split(':').at(-1);
  let text = '';
  parser.on('opentag', ({ name, attributes }) => ((text = ''), events.push([local(name), { ...attributes }])));
  for (const kind of ['text', 'cdata'] as const) parser.on(kind, (more) => (text += more));
  parser.on('closetag', ({ name }) => events.push([local(name), text]));
  parser.write(xml).close();
  return events;
}

const joined = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((some) => some.join(''));
const TEXTS = [
  'a',
  '12.5',
  ' ',
  '>',
  '/',
  '=',
  'é',
  '😀',
  '&amp;',
  '&lt;',
  '&quot;',
  '&#10;',
  '&#xD1;',
  '\r\n',
  '\r',
  '\n',
  '\t',
];
const space = fc.constantFrom('', '', ' ', '\r\n');
const value = fc.oneof(
  joined(...TEXTS, "'").map((text) => `"${text}"`),
  joined(...TEXTS, '"').map((text) => `'${text}'`),
);
const attributes = fc
  .uniqueArray(fc.tuple(fc.constantFrom('r', 's', 'si', 'spans', 'r:id', 'xml:space'), space, value), {
    selector: ([name]) => name,
  })
  .map((all) => all.map(([name, gap, text]) => ` ${name}${gap}=${gap}${text}`).join(''));
const { element } = fc.letrec<{ element: string }>((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom('c', 'v', 'row', 'x:c', 'x14ac:t'),
      attributes,
      space,
      fc.array(
        fc.oneof(
          { maxDepth: 3 },
          joined(...TEXTS, '"', '<![CDATA[<c> &amp; é\r\n]]>', '<!-- <c> -->', '<?pi <c> ?>'),
          tie('element'),
        ),
        { maxLength: 3 },
      ),
    )
    .map(([tag, own, gap, inner]) => `<${tag}${own}${gap}${inner.length ? `>${inner.join('')}</${tag}${gap}>` : '/>'}`),
}));

test('any XML, cut anywhere, gives what a conforming parser finds', () => {
  const prolog = fc.constantFrom('', '\ufeff<?xml version="1.0"?>\r\n', '<!DOCTYPE worksheet>');
  const property = fc.property(prolog, element, fc.constantFrom(1, 2, 7, 1000), (start, root, size) => {
    expect(scanned(`${start + root}\n`, size)).toEqual(parsed(start + root));
  });
  fc.assert(property, { seed: 4, numRuns: 600 });
});

test.for([
  '<a><b></a>',
  '<a><b>',
  '<a/><',
  '<a r=1/>',
  '<a "1"/>',
  '<a>&nbsp;</a>',
  '<a>1 & 2</a>',
  '<a>&#0;</a>',
  '<a><></a>',
  '<a><!oops oops></a>',
  'text',
])('%s is refused', (xml) => expect(() => scanned(xml, 3)).toThrow(MalformedXml));
