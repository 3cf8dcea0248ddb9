import Papa from 'papaparse';

/** A record's cells; `open` where a quote is still open at its end, and `broken` where text follows a closing quote. */
export type Split = string[] | 'open' | 'broken';

/** The ones that are looked for, most usual first. */
export const DELIMITERS: readonly string[] = [',', ';', '\t', '|'];

/** Matches the delimiter as it stands, also inside a character class. */
export const delimiterPattern = (delimiter: string): string =>
  `\\x${delimiter.charCodeAt(0).toString(16).padStart(2, '0')}`;

export function fieldSplitter(delimiter: string): (record: string) => Split {
  const parser = new Papa.Parser({ delimiter, newline: '\n' });
  const edge = delimiterPattern(delimiter);
  // Papa Parse takes a quote only at the very start of a field, and no space after the last one.
  const paddedQuote = new RegExp(`(^|${edge}) *("(?:[^"]|"")*(?:"|$))(?: +$)?`, 'g');
  const isPadded = delimiter === ' ' ? () => false : (record: string) => record.includes(' "') || record.endsWith(' ');
  return (record) => {
    if (!record.includes('"')) return record.split(delimiter);
    const text = isPadded(record) ? record.replace(paddedQuote, '$1$2') : record;
    const { data, errors } = parser.parse(text, 0, false) as Papa.ParseResult<string[]>;
    if (errors.some(({ code }) => code === 'InvalidQuotes')) return 'broken';
    if (errors.length) return data.length > 1 ? 'broken' : 'open';
    return data.length === 1 && data[0] ? data[0] : 'broken';
  };
}
