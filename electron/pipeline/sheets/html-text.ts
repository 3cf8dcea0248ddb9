// What a part of a page shows, and the number that a spreadsheet has put behind it.
import type { DefaultTreeAdapterTypes } from 'parse5';
import { MONTH_ABBREVIATIONS } from '../../../shared/parsing/dates';
import type { Cell } from './book';

export type Element = DefaultTreeAdapterTypes.Element;
export type Node = DefaultTreeAdapterTypes.ChildNode;

const NEVER_SHOWN = new Set(['head', 'script', 'style', 'template', 'xml', 'title']);
/** Their text stands apart, so that `113<sup>25</sup>` is no 11325. */
const BLOCK = /^(br|hr|p|div|li|sup|sub|h[1-6]|pre|caption|section|header|footer)$/;
const HIDING = /display\s*:\s*none|visibility\s*:\s*hidden/i;

export const isElement = (node: Node): node is Element => 'tagName' in node;

export const attribute = ({ attrs }: Element, wanted: string): string | undefined =>
  attrs.find(({ name }) => name === wanted)?.value;

/** The classes that a style sheet hides by their name alone. Rules for one medium, such as print, do not count. */
export function hidingClasses(css: string): string[] {
  const classes: string[] = [];
  let [depth, selectors] = [0, ''];
  for (const [, text = '', brace] of css.replace(/\/\*[^]*?(\*\/|$)|<!--|-->/g, '').matchAll(/([^{}]*)([{}]|$)/g)) {
    if (brace === '{' && depth++ === 0) selectors = text;
    if (brace === '}' && depth && --depth === 0 && HIDING.test(text))
      classes.push(...selectors.split(',').flatMap((selector) => /^\s*\w*\.([\w-]+)\s*$/.exec(selector)?.[1] ?? []));
  }
  return classes;
}

export const isHidden = (element: Element, classes: ReadonlySet<string>): boolean =>
  attribute(element, 'hidden') !== undefined ||
  HIDING.test(attribute(element, 'style') ?? '') ||
  !!attribute(element, 'class')
    ?.split(/\s+/)
    .some((name) => classes.has(name));

/** `textFor` may give an element's text in the place of its own. */
export function shownText(nodes: readonly Node[], textFor: (element: Element) => string | undefined): string {
  const textOf = (node: Node): string => {
    if (!isElement(node)) return 'value' in node ? node.value.replace(/[ \t\r\n\f]+/g, ' ') : '';
    if (NEVER_SHOWN.has(node.tagName)) return '';
    const text = textFor(node) ?? node.childNodes.map(textOf).join('');
    return BLOCK.test(node.tagName) ? `\n${text}\n` : text;
  };
  return nodes
    .map(textOf)
    .join('')
    .replace(/[ \n]{2,}/g, (gap) => (gap.includes('\n') ? '\n' : ' '))
    .replaceAll('\u00a0', ' ')
    .trim();
}

const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i;
const SHOWN_DATE = new RegExp(`^\\d{1,4}[-/.]\\d{1,2}[-/.]\\d{2,4}\\b|\\b${MONTH_ABBREVIATIONS}`, 'i');

/** The page's own formats are CSS, so the text tells which kind of number it is. */
function formatOf(shown: string): string {
  if (/^0\d+$/.test(shown)) return '0'.repeat(shown.length);
  if (SHOWN_DATE.test(shown)) return 'd';
  return /^\d+:\d\d/.test(shown) ? 'h:mm' : '';
}

/** Excel keeps a cell's whole value in `x:num`, left empty where the text is that value. LibreOffice has `sdval`. */
export function cellOf(element: Element, shown: string): Cell {
  const given = attribute(element, 'x:num') ?? attribute(element, 'sdval');
  // An ERP may also leave it empty over a long code, or over `1.250` with its mark of thousands.
  const value = given === '' && shown.length <= 15 && !/\.\d{3}$/.test(shown) ? shown : given;
  return value && NUMBER.test(value) ? { text: value, format: formatOf(shown) } : { text: shown };
}
