// A file's notation is guessed from its first rows, and then held against all of its cells.
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import type { DecimalMark } from '../../../../shared/parsing/amounts';
import type { Notation } from '../../../../shared/parsing/cells';
import type { Settings } from '../../../../shared/settings/schema';
import { groupingOf, restorationsFor, type NumberForm } from '../../read/evidence/code-evidence';
import type { DateEvidence, DecimalEvidence, Occurrence } from '../../read/evidence/evidence';
import type { FileRecord } from '../../read/lines/file-record';
import type { Table } from '../../read/table';
import { CODES, Survey, surveyTop, type GuessedFile } from './survey';

type Options = Settings['input'];
type CodeHeader = keyof Options['code_marks'];

export interface ReadFile extends GuessedFile {
  isWorkbook: boolean;
  hasNumberCells: boolean;
  /** The text of each row that is marked as a total, by its line. */
  marked: Map<number, string>;
  notices: Notice[];
}

const countOf = (occurrences: readonly Occurrence[]): number => occurrences.reduce((sum, { count }) => sum + count, 0);
const example = (occurrence?: Occurrence): { value: string; line: number } => ({
  value: occurrence?.text ?? '',
  line: occurrence?.line ?? 0,
});

/** The forms that need no question, since a whole column shows them. */
function columnForms(survey: Survey, options: Options, numbers: NumberForm): Omit<Notation, 'decimal' | 'dateOrder'> {
  const { missing, assume, code_marks: answers } = options;
  const restored = CODES.flatMap(({ header }) => {
    const answer = answers[header as CodeHeader];
    const restorations = restorationsFor(survey.codes[header] ?? [], numbers, !!assume.restored_codes, answer);
    return restorations.length && assume.restored_codes !== false ? [[header, restorations] as const] : [];
  });
  return {
    missing,
    restored: Object.fromEntries(restored),
    dayNumbers: assume.day_numbers ?? (survey.dates.hasSureDayNumber && survey.dates.dayNumbers * 2 > survey.rows),
    countryNames: assume.country_names ?? countOf(survey.countryNames) * 2 > survey.rows,
    swappedDates: !!assume.swapped_dates,
  };
}

export function guessNotation(
  table: Table,
  rows: readonly FileRecord[],
  options: Options,
): Pick<ReadFile, 'notation' | 'hasCommas' | 'isFounded' | 'isWorkbook' | 'hasNumberCells'> {
  const { isWorkbook } = table;
  const survey = surveyTop(rows, options.missing);
  const hasCommas = table.delimiter === ',';
  const decimal = options.decimal ?? survey.decimals?.leader ?? 'point';
  const dateOrder = options.date_order ?? survey.dates.leader ?? 'dmy';
  return {
    notation: { decimal, dateOrder, ...columnForms(survey, options, { decimal, isWorkbook }) },
    hasCommas,
    isWorkbook,
    hasNumberCells: table.delimiter === null,
    isFounded: hasCommas || !!survey.decimals?.leader,
  };
}

/** What settling a notation needs of a file, which may be a list, and of the choices for it. */
type Told = Pick<ReadFile, 'path' | 'name' | 'hasCommas' | 'notices'> & {
  /** Another file of the input shows the opposite of these conventions. */
  contradicted?: { decimal: boolean; dateOrder: boolean };
};
type DateChoices = Pick<Options, 'date_order'> & { assume: Pick<Options['assume'], 'swapped_dates'> };

const CHOICE_NAMES = {
  point: 'decimal_point',
  comma: 'decimal_comma',
  dmy: 'order_dmy',
  mdy: 'order_mdy',
  ymd: 'order_ymd',
} as const;

/** The choice that the evidence bears out. Fails where only the user can say. */
function decide<Choice extends keyof typeof CHOICE_NAMES>(
  { path, name: file, notices }: Told,
  key: 'decimal' | 'date_order',
  { conflict, ambiguous }: DecimalEvidence | DateEvidence,
  choice: Choice | undefined,
): Choice {
  const [one, other] = [example(conflict?.[0]), example(conflict?.[1])];
  const both = { ...one, other: other.value, otherLine: other.line };
  if (!choice)
    throw new TamizError(`${key}_${conflict ? 'mixed' : 'ambiguous'}`, {
      path,
      ...(conflict ? both : example(ambiguous)),
    });
  if (conflict)
    notices.push({
      code: 'notation_mixed',
      params: {
        file,
        ...both,
        key: `input.${key}`,
        choice,
        chosen: { code: CHOICE_NAMES[choice] },
        first: 'none',
        last: '',
      },
    });
  return choice;
}

export function settleDecimal(file: Told, decimals: DecimalEvidence): DecimalMark {
  if (decimals.pesos) decimals.ambiguous = decimals.pesos;
  const isByConvention = file.hasCommas && !decimals.pesos && !file.contradicted?.decimal;
  return decide(file, 'decimal', decimals, decimals.decide(isByConvention ? 'point' : undefined));
}

export function settleDates(
  file: Told,
  dates: DateEvidence,
  options: DateChoices,
  withDayNumbers = false,
): Pick<Notation, 'dateOrder' | 'swappedDates'> {
  const { path, name, notices } = file;
  const { date_order: chosen, assume } = options;
  const { yearMayBeFirst, leader = 'dmy' } = dates;
  const swap = assume.swapped_dates === null && (chosen ?? leader) === leader ? dates.swap(withDayNumbers) : undefined;
  if (yearMayBeFirst && !chosen) throw new TamizError('date_year_first', { path, ...example(yearMayBeFirst) });
  if (swap && !(swap.isCloser && chosen))
    throw new TamizError(swap.isCloser ? 'dates_half_converted' : 'dates_maybe_swapped', {
      path,
      ...example(swap.example),
      ...swap.spans,
      order: leader,
    });
  if (dates.hasShortYears && chosen !== 'ymd') notices.push({ code: 'short_years', params: { file: name } });
  const convention = dates.allDotted && !file.contradicted?.dateOrder ? 'dmy' : undefined;
  const dateOrder = chosen ?? decide(file, 'date_order', dates, dates.decide(convention));
  const swappedDates = assume.swapped_dates ?? !!swap;
  if (swappedDates) notices.push({ code: 'swapped_dates', params: { file: name } });
  const spans = assume.swapped_dates === null && dates.wholeSwap(withDayNumbers);
  if (spans) notices.push({ code: 'dates_months_apart', params: { file: name, ...spans } });
  return { dateOrder, swappedDates };
}

function formNotices(file: string, survey: Survey, { restored = {}, dayNumbers, countryNames }: Notation): Notice[] {
  const { nothings, isPadded, dates, codes } = survey;
  const words = [
    ...new Set(nothings.toSorted((a, b) => a.line - b.line || (a.text < b.text ? -1 : 1)).map(({ text }) => text)),
  ]
    .slice(0, 10)
    .join(', ');
  const told: [isDue: unknown, Notice][] = [
    [nothings.length, { code: 'missing_words', params: { file, count: countOf(nothings), words } }],
    [isPadded, { code: 'padding_removed', params: { file } }],
    [dayNumbers && dates.dayNumbers, { code: 'day_numbers', params: { file } }],
    [
      countryNames && survey.countryNames.length,
      { code: 'country_names', params: { file, ...example(survey.countryNames[0]) } },
    ],
    ...CODES.map(({ header: column }): [unknown, Notice] => {
      const value = codes[column]?.find((code) => /[^\w/-]/.test(code)) ?? '';
      return [restored[column], { code: 'restored_codes', params: { file, column, value } }];
    }),
  ];
  return told.flatMap(([isDue, notice]) => (isDue ? [notice] : []));
}

/** Fails where a column's marks may be a tool's as well as the codes' own. */
function checkCodeMarks({ path, options }: ReadFile, survey: Survey, numbers: NumberForm): void {
  for (const { header: column } of options.assume.restored_codes === null ? CODES : []) {
    const codes = survey.codes[column] ?? [];
    if (!options.code_marks[column as CodeHeader] && groupingOf(codes, numbers) === 'open')
      throw new TamizError('codes_ambiguous', { path, column, value: codes.find((code) => code.length > 5) ?? '' });
  }
}

function settleNotation(file: ReadFile & Told, survey: Survey): ReadFile {
  const [{ decimals }, { options, isWorkbook }] = [survey, file];
  const decimal = decimals ? settleDecimal(file, decimals) : file.notation.decimal;
  checkCodeMarks(file, survey, { decimal, isWorkbook });
  const forms = columnForms(survey, options, { decimal, isWorkbook });
  const notation = { decimal, ...forms, ...settleDates(file, survey.dates, options, forms.dayNumbers) };
  // The doubt about the encoding is settled where its signs were undone.
  const isUngarbled = Object.values(notation.restored ?? {}).some((restorations) => restorations.includes('garbled'));
  const notices = file.notices.filter(({ code }) => code !== 'encoding_doubtful' || !isUngarbled);
  const unproven = [
    ...(decimals && !decimals.leader && !file.hasCommas ? (['decimal'] as const) : []),
    ...(!options.date_order && !survey.dates.leader ? (['date_order'] as const) : []),
  ];
  return { ...file, notation, unproven, notices: [...notices, ...formNotices(file.name, survey, notation)] };
}

/** Each file with the notation that all of its cells bear out. */
export function settleNotations(files: readonly ReadFile[], surveys: readonly Survey[]): ReadFile[] {
  const contradicted = {
    decimal: files.some(({ index, hasCommas }) => hasCommas && surveys[index]?.decimals?.leader === 'comma'),
    dateOrder: surveys.some(({ dates }) => dates.allDotted && dates.leader === 'mdy'),
  };
  return files.map((file) => settleNotation({ ...file, contradicted }, surveys[file.index] ?? new Survey(0)));
}
