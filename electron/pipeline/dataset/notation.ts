// A file's notation is guessed from its first rows, and then held against all of its cells.
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import type { Notation } from '../../../shared/parsing/cells';
import type { Settings } from '../../../shared/settings/schema';
import { restorationsFor } from '../read/code-evidence';
import type { DateEvidence, DecimalEvidence, Sighting } from '../read/evidence';
import type { FileRecord } from '../read/row-sorter';
import type { Table } from '../read/table';
import { CODES, surveyTop, type GuessedFile, type Survey } from './survey';

type Options = Settings['input'];

export interface ReadFile extends GuessedFile {
  /** In a file separated by commas, a decimal point is the convention. */
  hasCommas: boolean;
  notices: Notice[];
}

const countOf = (sightings: readonly Sighting[]): number => sightings.reduce((sum, { count }) => sum + count, 0);
const example = (sighting?: Sighting): { value: string; line: number } => ({
  value: sighting?.text ?? '',
  line: sighting?.line ?? 0,
});

/** The forms that need no question, since a whole column shows them. */
function columnForms(survey: Survey, { missing, assume }: Options): Omit<Notation, 'decimal' | 'dateOrder'> {
  const restored = CODES.flatMap(({ header }) => {
    const restorations = restorationsFor(survey.codes[header] ?? [], !!assume.restored_codes);
    return restorations.length && assume.restored_codes !== false ? [[header, restorations] as const] : [];
  });
  return {
    missing,
    restored: Object.fromEntries(restored),
    dayNumbers: assume.day_numbers ?? survey.dates.dayNumbers * 2 > survey.rows,
    countryNames: assume.country_names ?? countOf(survey.countryNames) * 2 > survey.rows,
    swappedDates: !!assume.swapped_dates,
  };
}

export function guessNotation(
  table: Table,
  rows: readonly FileRecord[],
  options: Options,
): Pick<ReadFile, 'notation' | 'hasCommas' | 'isFounded'> {
  const survey = surveyTop(rows, options.missing);
  const hasCommas = table.delimiter === ',';
  const decimal = options.decimal ?? survey.decimals?.leader ?? 'point';
  const dateOrder = options.date_order ?? survey.dates.leader ?? 'dmy';
  return {
    notation: { decimal, dateOrder, ...columnForms(survey, options) },
    hasCommas,
    isFounded: hasCommas || !!survey.decimals?.leader,
  };
}

/** What settling a notation needs of a file, which may be a list, and of the choices for it. */
type Told = Pick<ReadFile, 'path' | 'name' | 'hasCommas' | 'notices'>;
type DateChoices = Pick<Options, 'date_order'> & { assume: Pick<Options['assume'], 'swapped_dates'> };

/** The choice that the evidence bears out. Fails where only the user can say. */
function decide<Choice extends string>(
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
  if (conflict) notices.push({ code: 'notation_mixed', params: { file, ...both, key: `input.${key}`, choice } });
  return choice;
}

export function settleDecimal(file: Told, decimals: DecimalEvidence): DecimalMark {
  if (decimals.pesos) decimals.ambiguous = decimals.pesos;
  return decide(file, 'decimal', decimals, decimals.decide(file.hasCommas && !decimals.pesos ? 'point' : undefined));
}

export function settleDates(
  file: Told,
  dates: DateEvidence,
  options: DateChoices,
): Pick<Notation, 'dateOrder' | 'swappedDates'> {
  const { path, name, notices } = file;
  const { date_order: chosen, assume } = options;
  const { swappable, yearMayBeFirst, leader = 'dmy' } = dates;
  if (yearMayBeFirst && !chosen) throw new TamizError('date_year_first', { path, ...example(yearMayBeFirst) });
  if (swappable && !chosen && assume.swapped_dates === null)
    throw new TamizError('dates_half_converted', { path, ...example(swappable), order: leader });
  if (dates.hasShortYears && chosen !== 'ymd') notices.push({ code: 'short_years', params: { file: name } });
  const dateOrder = chosen ?? decide(file, 'date_order', dates, dates.decide(dates.allDotted ? 'dmy' : undefined));
  const swappedDates = assume.swapped_dates ?? (!!swappable && dateOrder === leader);
  if (swappedDates) notices.push({ code: 'swapped_dates', params: { file: name } });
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

/** The file with the notation that all of its cells bear out. */
export function settleNotation(file: ReadFile, survey: Survey): ReadFile {
  const [{ decimals }, { options }] = [survey, file];
  const dates = settleDates(file, survey.dates, options);
  const decimal = decimals ? settleDecimal(file, decimals) : file.notation.decimal;
  const notation = { decimal, ...columnForms(survey, options), ...dates };
  // The doubt about the encoding is settled where its signs were undone.
  const isUngarbled = Object.values(notation.restored ?? {}).some((restorations) => restorations.includes('garbled'));
  const notices = file.notices.filter(({ code }) => code !== 'encoding_doubtful' || !isUngarbled);
  const unproven = [
    ...(decimals && !decimals.leader && !file.hasCommas ? (['decimal'] as const) : []),
    ...(!options.date_order && !survey.dates.leader ? (['date_order'] as const) : []),
  ];
  return { ...file, notation, unproven, notices: [...notices, ...formNotices(file.name, survey, notation)] };
}
