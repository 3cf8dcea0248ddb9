import { byHeader, FIELDS, HEADERS, type Field, type Header } from '../../../shared/parsing/fields';
import { TamizError } from '../../../shared/errors';
import type { Settings } from '../../../shared/settings/schema';
import { MAX_COLUMNS } from './limits';

export type Mapping = Settings['input']['columns'];

export const LINKING_WORDS: ReadonlySet<string> = new Set(['de', 'del', 'la', 'el', 'of', 'the']);
const QUALIFIERS = new Set(['cod', 'codigo', 'code', 'id', 'n', 'no', 'nro', 'num', 'numero', 'number']);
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

export const sameHeading = (a: string, b: string): boolean =>
  tidy(a) === tidy(b) || (wordsOf(a).length > 0 && wordsOf(a).join('') === wordsOf(b).join(''));

/** Each spelling of a column, with how well it fits; lower is better. */
const SPELLINGS = new Map<string, { field: Field; rank: number }>(
  FIELDS.flatMap((field) =>
    [field.header.replace('_', ''), ...field.aliases].map((spelling, rank) => [spelling, { field, rank }]),
  ),
);

function meaningOf(heading: string): { field: Field; rank: number } | undefined {
  const exact = SPELLINGS.get(wordsOf(heading).join(''));
  if (exact) return exact;
  const core = wordsOf(heading.slice(0, LONGEST_HEADING).replace(/\(.*\)/, '')).filter((word) => !QUALIFIERS.has(word));
  const loose = SPELLINGS.get(core.join(''));
  return loose && { field: loose.field, rank: loose.rank + 0.5 };
}

export interface HeaderMatch {
  headings: string[];
  /** The columns that fit each header best; more than one is a tie. */
  candidates: Record<Header, number[]>;
  /** How many of the nine have a candidate. */
  found: number;
  /** Headers that were found under another word. */
  guessed: Header[];
}

function mapped(headings: string[], wanted: string): number[] {
  const where = (test: (heading: string) => boolean): number[] =>
    headings.flatMap((heading, at) => (test(heading) ? [at] : []));
  const exact = where((heading) => heading === tidy(wanted));
  const position = /^#(\d+)$/.exec(wanted);
  if (exact.length) return exact;
  if (position)
    return Number(position[1]) >= 1 && Number(position[1]) <= headings.length ? [Number(position[1]) - 1] : [];
  return where((heading) => sameHeading(heading, wanted));
}

export function matchHeader(cells: readonly string[], mapping: Mapping): HeaderMatch {
  const headings = cells.map(tidy);
  const chosen = byHeader(({ header }) => (mapping[header] ? mapped(headings, mapping[header]) : []));
  const taken = new Set(Object.values(chosen).flat());
  const meanings = headings.map((heading, at) => (taken.has(at) || !heading ? undefined : meaningOf(heading)));
  const guessed: Header[] = [];
  const candidates = byHeader((field) => {
    // Among several files, a mapping may be meant for only some of them.
    if (chosen[field.header].length) return chosen[field.header];
    const best = meanings.reduce(
      (rank, meaning) => (meaning?.field === field ? Math.min(rank, meaning.rank) : rank),
      Infinity,
    );
    if (best < Infinity && (best > 0 || mapping[field.header])) guessed.push(field.header);
    return meanings.flatMap((meaning, at) => (meaning?.field === field && meaning.rank === best ? [at] : []));
  });
  return { headings, candidates, guessed, found: HEADERS.filter((header) => candidates[header].length).length };
}

/** How like a header these cells are. Columns mapped by position fit any line, so they do not count. */
export function headerScore(cells: readonly string[], mapping: Mapping): number {
  const byName = byHeader(({ header }) => (/^#\d+$/.test(mapping[header] ?? '') ? null : mapping[header]));
  return matchHeader(cells, byName).found;
}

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
    const [position] = mapped(headings, extra);
    if (position === undefined) throw new TamizError('key_column_missing', { path, column: extra, found });
    return position;
  });
  return [...HEADERS.flatMap((header) => candidates[header]), ...extraPositions];
}
