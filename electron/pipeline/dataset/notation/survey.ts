// What a file's cells say about its notation: first those at its top, and once it is loaded, all of them.
import { isCountryName } from '../../../../shared/parsing/countries';
import { FIELD, FIELDS, type Field, type Header } from '../../../../shared/parsing/fields';
import { nothingPattern } from '../../../../shared/parsing/text';
import type { Settings } from '../../../../shared/settings/schema';
import { matches } from '../../../../shared/sql/functions';
import { name, sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { DateEvidence, DecimalEvidence, whole, type Occurrence } from '../../read/evidence/evidence';
import type { FileRecord } from '../../read/lines/file-record';
import { isFrom, type LoadedFile } from '../rows/loaded-file';
import { amountsSeen, codesSeen, countriesSeen, datesSeen, nothingsSeen, oddCodesSeen, typedCopy } from './occurrences';

const AMOUNTS = FIELDS.filter(({ kind }) => kind === 'amount');
export const CODES: readonly Field[] = FIELDS.filter(({ kind }) => kind === 'code');

export class Survey {
  readonly dates = new DateEvidence();
  /** Unset where nothing puts the guess in doubt. */
  decimals: DecimalEvidence | undefined;
  readonly countryNames: Occurrence[] = [];
  /** For the columns that may need restoring. */
  readonly codes: Partial<Record<Header, string[]>> = {};
  readonly nothings: Occurrence[] = [];
  isPadded = false;

  constructor(readonly rows: number) {}

  seeCountry(occurrence: Occurrence): void {
    if (isCountryName(occurrence.text)) this.countryNames.push(occurrence);
  }
}

export function surveyTop(rows: readonly FileRecord[], missing: readonly string[]): Survey {
  const survey = new Survey(rows.length);
  const nothing = whole(nothingPattern(['null', ...missing]));
  survey.decimals = new DecimalEvidence();
  for (const { cells, line, numbers } of rows.filter(({ totalMark }) => !totalMark)) {
    const seen = (field: Field): Occurrence => ({ text: cells?.[FIELDS.indexOf(field)]?.trim() ?? '', line, count: 1 });
    survey.dates.see(seen(FIELD.fecha_proceso));
    if (seen(FIELD.pais).text.length > 2) survey.seeCountry(seen(FIELD.pais));
    for (const field of AMOUNTS) if (!numbers?.includes(FIELDS.indexOf(field))) survey.decimals.see(field, seen(field));
    for (const field of CODES)
      if (!nothing.test(seen(field).text)) (survey.codes[field.header] ??= []).push(seen(field).text);
  }
  return survey;
}

export interface GuessedFile extends LoadedFile {
  /** Whether its first rows, or the convention of files with commas, speak for its decimal mark. */
  isFounded: boolean;
  /** In a file separated by commas, a decimal point is the convention. */
  hasCommas: boolean;
  /** The settings, or for a saved view what it records. */
  options: Settings['input'];
}

async function decimalsOf(
  database: Database,
  files: readonly GuessedFile[],
  onlyOdd: boolean,
): Promise<DecimalEvidence[]> {
  const evidence: DecimalEvidence[] = [];
  for (const { index } of files) evidence[index] = new DecimalEvidence();
  for (const field of files.length ? AMOUNTS : []) {
    // Evidence against a guess can lie only in cells that it failed to read, or in a sign of currency.
    const isOdd = sql`${typedCopy(field)} IS NOT NULL AND (${name(field.column)} IS NULL OR NOT ${matches(typedCopy(field), '[0-9.,-]*')})`;
    for (const seen of await amountsSeen(database, field, onlyOdd ? isOdd : isFrom(files)))
      evidence[seen.file]?.see(field, seen);
  }
  return evidence;
}

export async function surveyAll(
  database: Database,
  files: readonly GuessedFile[],
  options: Settings['input'],
): Promise<Survey[]> {
  const surveys = files.map(({ rows }) => new Survey(rows));
  for (const seen of await datesSeen(database)) surveys[seen.file]?.dates.see(seen, seen.converted);
  for (const seen of await countriesSeen(database)) surveys[seen.file]?.seeCountry(seen);
  for (const seen of await nothingsSeen(database, options.missing)) surveys[seen.file]?.nothings.push(seen);

  const open = files.filter((file) => !file.options.decimal);
  const odd = await decimalsOf(database, open, true);
  // A decimal comma in one file puts the convention in doubt for the others.
  const hasComma = open.some(({ index, notation }) => notation.decimal === 'comma' || odd[index]?.support('comma'));
  const doubtful = open.filter(
    ({ index, notation, isFounded, hasCommas }) =>
      !isFounded ||
      (hasComma && hasCommas) ||
      odd[index]?.pesos ||
      odd[index]?.support(notation.decimal === 'point' ? 'comma' : 'point'),
  );
  const decimals = await decimalsOf(database, doubtful, false);
  const oddCodes = await oddCodesSeen(database, CODES);
  surveys.forEach((survey, index) => {
    survey.decimals = decimals[index];
    survey.isPadded = oddCodes.some(({ file, padded }) => file === index && padded);
  });

  for (const [at, field] of CODES.entries()) {
    const suspects = oddCodes.filter(({ odd: columns }) => columns[at]).map(({ file }) => ({ index: file }));
    for (const { file, text } of suspects.length ? await codesSeen(database, field, isFrom(suspects)) : []) {
      const codes = surveys[file]?.codes;
      if (codes) (codes[field.header] ??= []).push(text);
    }
  }
  return surveys;
}
