import { byHeader, FIELDS, HEADERS, isText, type Field, type Header } from '../../../../shared/parsing/fields';
import { TamizError } from '../../../../shared/errors';
import type { Settings } from '../../../../shared/settings/schema';
import { MAX_COLUMNS } from '../../sources/limits';

export type Mapping = Settings['input']['columns'];

export const LINKING_WORDS: ReadonlySet<string> = new Set(['de', 'del', 'la', 'el', 'of', 'the']);
/** Words that say that a column holds codes, not names. */
export const QUALIFIERS: ReadonlySet<string> = new Set(
  'cod codigo code id clave n no nro num numero number'.split(' '),
);
export const CODE_HEADINGS: readonly string[] = ['sku', 'matnr', 'land1', 'tknum'];
/** What a pivot table, or the name of SAP's table, puts before a heading. */
const PREFIX = /^\s*(?:(?:suma|sum|total) (?:de|of) |[A-Z0-9_]{3,}[-~.](?=[A-Z0-9_]{4,}\s*$))/i;
const LONGEST_HEADING = 200;

function wordsOf(heading: string): string[] {
  const plain = heading.slice(0, LONGEST_HEADING).normalize('NFD').replace(/\p{M}/gu, '');
  const words = plain
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z0-9]+/);
  return words.filter((word) => word && !LINKING_WORDS.has(word));
}

const tidy = (heading: string): string =>
  heading
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .normalize('NFC');

/** The test of whether a heading is `wanted`, however either is spelled. */
function isSpellingOf(wanted: string): (heading: string) => boolean {
  const [tidied, letters] = [tidy(wanted), wordsOf(wanted).join('')];
  return (heading) => tidy(heading) === tidied || (!!letters && wordsOf(heading).join('') === letters);
}

export const sameHeading = (a: string, b: string): boolean => isSpellingOf(b)(a);

/** Each spelling of a column, with how well it fits; lower is better. */
const SPELLINGS = new Map<string, { field: Field; rank: number }>(
  FIELDS.flatMap((field) =>
    [field.header.replace('_', ''), ...field.aliases].map((spelling, rank) => [spelling, { field, rank }]),
  ),
);

interface Meaning {
  field: Field;
  rank: number;
  /** Whether the heading says that it holds a code. */
  isOfCodes: boolean;
}

function meaningOf(heading: string): Meaning | undefined {
  const exact = SPELLINGS.get(wordsOf(heading).join(''));
  if (exact) return { ...exact, isOfCodes: CODE_HEADINGS.includes(heading.toLowerCase()) };
  const short = heading.slice(0, LONGEST_HEADING).replace(/\(.*\)/, '');
  for (const words of [wordsOf(short), wordsOf(short.replace(PREFIX, ''))]) {
    const core = words.filter((word) => !QUALIFIERS.has(word));
    const loose = SPELLINGS.get(core.join(''));
    if (loose) return { ...loose, rank: loose.rank + 0.5, isOfCodes: core.length < words.length };
  }
  return undefined;
}

/** Whether most of a column's first cells read as names: several words, or for a country, more than a code. */
function holdsNames(field: Field, cells: readonly string[]): boolean {
  const filled = cells.map((cell) => cell.trim()).filter(Boolean);
  const name = field.header === 'pais' ? /\p{L}{4}/u : /\p{L}{2} +\S/u;
  return filled.filter((cell) => name.test(cell)).length * 2 > filled.length;
}

/** `Cód. material` beats `Material`, which then holds the description. It beats another word only where that holds names. */
function bestColumns(field: Field, meanings: readonly (Meaning | undefined)[], rows: readonly string[][]): number[] {
  const fitting = meanings.flatMap((meaning, at) =>
    meaning?.field === field
      ? [
          {
            ...meaning,
            at,
            isOfNames: holdsNames(
              field,
              rows.map((cells) => cells[at] ?? ''),
            ),
          },
        ]
      : [],
  );
  const ofCodes = fitting.filter(({ isOfCodes, isOfNames }) => isOfCodes && !isOfNames && isText(field));
  const left = fitting.filter(
    ({ isOfCodes, isOfNames, rank }) => isOfCodes || !ofCodes.some((code) => isOfNames || code.rank === rank + 0.5),
  );
  const best = Math.min(...left.map(({ rank }) => rank));
  return left.filter(({ rank }) => rank === best).map(({ at }) => at);
}

export interface HeaderMatch {
  headings: string[];
  /** The columns that fit each header best; more than one is a tie. */
  candidates: Record<Header, number[]>;
  /** How many of the nine have a candidate. */
  found: number;
  /** Headers that were found under another word. */
  guessed: Header[];
  /** Headers that were found under their own word, while the heading that is mapped to them is not there. */
  unmapped: Header[];
}

export function positionsOfHeading(headings: string[], wanted: string): number[] {
  const where = (test: (heading: string) => boolean): number[] =>
    headings.flatMap((heading, at) => (test(heading) ? [at] : []));
  const tidied = tidy(wanted);
  const exact = where((heading) => heading === tidied);
  const position = /^#(\d+)$/.exec(wanted);
  if (exact.length) return exact;
  if (position)
    return Number(position[1]) >= 1 && Number(position[1]) <= headings.length ? [Number(position[1]) - 1] : [];
  return where(isSpellingOf(wanted));
}

/** `rows` are the first below the header, where they are known. */
export function matchHeader(cells: readonly string[], mapping: Mapping, rows: readonly string[][] = []): HeaderMatch {
  const headings = cells.map(tidy);
  const chosen = byHeader(({ header }) => (mapping[header] ? positionsOfHeading(headings, mapping[header]) : []));
  const taken = new Set(Object.values(chosen).flat());
  const meanings = headings.map((heading, at) => (taken.has(at) || !heading ? undefined : meaningOf(heading)));
  const [guessed, unmapped]: [Header[], Header[]] = [[], []];
  const candidates = byHeader((field) => {
    // Among several files, a mapping may be meant for only some of them.
    if (chosen[field.header].length) return chosen[field.header];
    const best = bestColumns(field, meanings, rows);
    if (best.length && meanings[best[0] ?? 0]?.rank) guessed.push(field.header);
    else if (best.length && mapping[field.header]) unmapped.push(field.header);
    return best;
  });
  return {
    headings,
    candidates,
    guessed,
    unmapped,
    found: HEADERS.filter((header) => candidates[header].length).length,
  };
}

/** How like a header these cells are. Columns mapped by position fit any line, so they do not count. */
export function headerScore(cells: readonly string[], mapping: Mapping): number {
  const byName = byHeader(({ header }) => (/^#\d+$/.test(mapping[header] ?? '') ? null : mapping[header]));
  return matchHeader(cells, byName).found;
}

/** The headings of a header on two rows. Above a group of columns, only the first has the upper word. */
export function joinedHeadings(upper: readonly string[], lower: readonly string[]): string[] {
  let group = '';
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, at) => {
    const [above, below] = [tidy(upper[at] ?? ''), tidy(lower[at] ?? '')];
    group = above || group;
    const readings = below ? [`${group} ${below}`, below, above] : [above];
    return readings.find((reading) => reading && meaningOf(reading)) ?? (below || above);
  });
}

export const positionOfHeading = (headings: string[], heading: string): number =>
  positionsOfHeading(headings, heading)[0] ?? -1;

/** Where the nine columns stand, followed by the extra columns of the duplicate key. */
export function positionsOf(match: HeaderMatch, extras: readonly string[], path: string): number[] {
  const { headings, candidates } = match;
  if (headings.length > MAX_COLUMNS) throw new TamizError('too_many_columns', { path, count: headings.length });
  const found = headings.filter(Boolean).join(', ').slice(0, 600);
  const missing = HEADERS.filter((header) => !candidates[header].length);
  if (missing[0])
    throw new TamizError('columns_missing', {
      path,
      count: missing.length,
      missing: missing.join(', '),
      first: missing[0],
      found,
    });
  const tied = HEADERS.find((header) => candidates[header].length > 1);
  if (tied)
    throw new TamizError('column_repeated', {
      path,
      header: tied,
      positions: candidates[tied].map((at) => `#${at + 1}`).join(', '),
    });
  const extraPositions = extras.map((extra) => {
    const [position] = positionsOfHeading(headings, extra);
    if (position === undefined) throw new TamizError('key_column_missing', { path, column: extra, found });
    return position;
  });
  return [...HEADERS.flatMap((header) => candidates[header]), ...extraPositions];
}
