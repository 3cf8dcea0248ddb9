// What there is to say of a file once all its rows are read.
import type { Notice } from '../../../../shared/messages';
import { FIELDS } from '../../../../shared/parsing/fields';
import { asText } from '../../../../shared/sql/functions';
import { name, sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { skippedNotices } from '../../read/lines/line-ledger';
import { fileIndexOf, isFrom, lineOf } from '../rows/loaded-file';
import type { ReadFile } from '../notation/notation';
import { isNumberCell } from '../rows/row-table';

const DATE_NOTICES: readonly Notice['code'][] = ['day_numbers', 'swapped_dates', 'short_years'];

const isAboutDates = ({ code, params }: Notice): boolean =>
  DATE_NOTICES.includes(code) || params?.key === 'input.date_order';

/** A wrong reading of dates shows at once in the first and the last. */
async function withDateSpan(database: Database, file: ReadFile): Promise<Notice[]> {
  if (!file.notices.some(isAboutDates)) return file.notices;
  const [span] = await database.rows<{ first: string; last: string }>(sql`
    SELECT coalesce(${asText(sql`min(date)`)}, '—') AS first, coalesce(${asText(sql`max(date)`)}, '—') AS last
    FROM rows WHERE ${isFrom([file])}`);
  return file.notices.map((notice) =>
    isAboutDates(notice) ? { ...notice, params: { ...notice.params, ...span } } : notice,
  );
}

/** Set to another decimal mark, Excel makes numbers of the amounts that it can misread, and leaves the rest as text. */
async function halfConverted(database: Database, files: readonly ReadFile[]): Promise<(Notice & { index: number })[]> {
  const notices: (Notice & { index: number })[] = [];
  const sheets = files.filter(({ hasNumberCells, isSavedView }) => hasNumberCells && !isSavedView);
  for (const field of sheets.length ? FIELDS.filter(({ kind }) => kind === 'amount') : []) {
    const isNumber = isNumberCell(field);
    const found = await database.rows<{ index: number; numbers: number; texts: number; line: number }>(sql`
      SELECT ${fileIndexOf()} AS index, count(*) FILTER (${isNumber}) AS numbers, count(*) - numbers AS texts,
        ${lineOf(sql`min(_id) FILTER (${isNumber})`)} AS line
      FROM rows WHERE ${isFrom(sheets)} AND ${name(field.column)} IS NOT NULL GROUP BY 1 HAVING numbers > 0 AND texts > 0`);
    for (const { index, ...counts } of found)
      notices.push({
        index,
        code: 'amounts_half_converted',
        params: { file: files[index]?.name ?? '', column: field.header, ...counts },
      });
  }
  return notices;
}

export async function fileNotices(database: Database, files: readonly ReadFile[]): Promise<Notice[]> {
  const ofAmounts = await halfConverted(database, files);
  const notices: Notice[] = [];
  for (const file of files) {
    notices.push(...(await withDateSpan(database, file)), ...skippedNotices(file.name, file.ledger));
    for (const { index, ...notice } of ofAmounts) if (index === file.index) notices.push(notice);
  }
  return notices;
}
