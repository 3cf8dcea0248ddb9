// Spells values in M, the language of Power Query. A user's path or heading reaches a query only through `mText`.

/** In M a quote is doubled, and `#(` opens an escape. Line breaks and other unseen characters are written as escapes. */
export function mText(text: string): string {
  const escaped = text
    .replaceAll('#(', '#(#)(')
    .replaceAll('"', '""')
    .replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, (character) => `#(${character.charCodeAt(0).toString(16).padStart(4, '0')})`);
  return `"${escaped}"`;
}

export const mList = (items: readonly string[]): string => `{${items.join(', ')}}`;

const INDENT = '    ';

/** A list with one item to a line. */
export const mLongList = (items: readonly string[]): string =>
  `{\n${items.map((item) => INDENT + item).join(',\n')}\n}`;

/** One step of a query. The editor lists the steps by their names. */
export interface Step {
  name: string;
  value: string;
}

/** A query whose result is its last step. */
export function mQuery(comment: string, steps: readonly Step[]): string {
  const lines = steps.map(({ name, value }) => `${name} = ${value}`.replace(/^/gm, INDENT));
  return `// ${comment}\nlet\n${lines.join(',\n')}\nin\n${INDENT}${steps.at(-1)?.name}\n`;
}
