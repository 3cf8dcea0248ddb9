// The rules, the figures and the checks, all from the catalogues.
import { breaksCheck } from '../../../../shared/catalogue/checks';
import { computedStages } from '../../../../shared/catalogue/computed';
import { correctedRows, correctionIndex } from '../../../../shared/catalogue/corrections';
import { COUNTRY_CODES } from '../../../../shared/parsing/countries';
import { FIELD, FIELDS } from '../../../../shared/parsing/fields';
import type { RejectedContext } from '../../../../shared/catalogue/output-columns';
import { ruleBit, rulesOf, type Rule } from '../../../../shared/catalogue/all-rules';
import { listDoubts } from '../../../../shared/catalogue/list-doubts';
import { storedListColumns, withLists } from '../../../../shared/catalogue/lists';
import { HAS_USUAL_PRICE, isOutlier, needsOutliers, usualPrices } from '../../../../shared/catalogue/price-outliers';
import {
  bits,
  duplicateKey,
  hasNone,
  hasReason,
  judgingStages,
  passesOtherRules,
  primaryReason,
  verdictStages,
} from '../../../../shared/catalogue/verdict';
import { readingStages, STORED_COLUMNS, type Notation } from '../../../../shared/parsing/cells';
import { cleanText, nothingPattern } from '../../../../shared/parsing/text';
import type { Settings } from '../../../../shared/settings/schema';
import { selectList, when, withStages, type Stage } from '../../../../shared/sql/compose';
import { matches } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Job } from '../../settings/resolve';
import { DOUBT_COLUMNS, doubts, doubtStages } from './doubts';
import { ARGUMENT_BOUNDS, inSteps, type Queries } from './query';

const POSITION = sql`struct(file_index, source_line, source_file)`;

export const jobContext = (settings: Settings): RejectedContext => ({
  settings,
  timestamp: sql`:run_time`,
  sourceFile: sql`source_file`,
  sourceLine: sql`source_line`,
  twinLocation: sql`concat(twin.source_file, ':', twin.source_line)`,
  countries: COUNTRY_CODES,
  rules: rulesOf(settings),
});

function parsed(settings: Settings, notation: Notation): Sql {
  const stages = [...readingStages(notation), ...doubtStages(settings, notation)];
  const own = ['file_index', 'source_file', 'source_line', 'raw_record', 'extra_key', 'ignored', 'total_mark'];
  const columns = join([...[...own, ...STORED_COLUMNS, ...DOUBT_COLUMNS].map(name), ...FIELDS.map(correctionIndex)]);
  return inSteps(sql`corrected`, stages, (last) => {
    const rows = withStages(withLists(last, settings), judgingStages(settings));
    return sql`SELECT ${columns}${storedListColumns(settings)}, failed\nFROM ${rows}`;
  });
}

function compared(settings: Settings): Sql {
  const rows = sql`(SELECT *, failed AS failures FROM parsed)`;
  if (!needsOutliers(settings)) return sql`SELECT * FROM ${rows}`;
  const withUnits = withStages(rows, computedStages(settings));
  return sql`WITH priced AS (SELECT * FROM ${withUnits})
SELECT * EXCEPT (failures, units, total), failures + ${when(isOutlier(settings), bits(ruleBit('price_outlier')), 0)} AS failures
FROM priced LEFT JOIN (${usualPrices(sql`priced`, settings)}) ON ${HAS_USUAL_PRICE}`;
}

function judged(settings: Settings): Sql {
  // A rejected row is nobody's twin. Giving it a key of its own also keeps such rows from piling up in one task.
  const key = [...duplicateKey(settings).columns, when(sql`NOT ${passesOtherRules(settings)}`, POSITION)];
  const stages: Stage[] = [
    {
      earliest: sql`min(${POSITION}) OVER (PARTITION BY ${join(key)})`,
      earliest_ignored: sql`min_by(ignored, ${POSITION}) OVER (PARTITION BY ${join(key)})`,
    },
    { twin: when(sql`earliest <> ${POSITION}`, sql`earliest`) },
    ...verdictStages(settings, ARGUMENT_BOUNDS),
  ];
  return inSteps(sql`compared`, stages, (last) => sql`SELECT * FROM ${last}`);
}

function figures(settings: Settings): Sql {
  const total = (condition: Sql): Sql => sql`coalesce(sum(${when(condition, sql`n`)}), 0)`;
  const byRule = (valueOf: (rule: Rule) => Sql): Sql =>
    sql`map(\n      ${join(
      rulesOf(settings).map((rule) => sql`${rule.id}, ${total(valueOf(rule))}`),
      sql`,\n      `,
    )})`;
  const exported = sql`selected AND NOT rejected`;
  return sql`SELECT ${selectList({
    read: total(sql`true`),
    rejected: total(sql`rejected`),
    filtered_out: total(sql`NOT selected AND NOT rejected`),
    exported: total(exported),
    warned: total(sql`${exported} AND reasons <> 0`),
    rounded: total(sql`is_rounded`),
    primaries: byRule(({ id }) => sql`reason = ${id}`),
    totals: byRule(hasReason),
    catches: byRule((rule) => sql`NOT ${hasNone(sql`caught`, [rule])}`),
  })}
FROM (
  SELECT caught, reasons, rejected, selected, price_rounded OR quantity_rounded AS is_rounded, count(*) AS n,
    ${primaryReason(rulesOf(settings))} AS reason
  FROM judged GROUP BY 1, 2, 3, 4, 5)`;
}

function nothings({ input }: Settings): Sql {
  const unread = FIELDS.map(({ column }) => when(sql`${name(column)} IS NULL`, name(`${column}_typed`)));
  return sql`SELECT file_index, word, count(*) AS n FROM (
  SELECT file_index, source_line, ${cleanText(sql`cell`)} AS word
  FROM (SELECT file_index, source_line, explode(array(${join(unread)})) AS cell FROM judged WHERE failures <> 0))
WHERE ${matches(sql`word`, nothingPattern(input.missing))} GROUP BY file_index, word ORDER BY min(source_line), word`;
}

const differingTwins = (settings: Settings): Sql => sql`SELECT places, count(*) AS n FROM (
  SELECT filter(transform(ignored, (cell, at) -> if(cell <> get(earliest_ignored, at), at, -1)), at -> at >= 0) AS places
  FROM judged WHERE twin IS NOT NULL AND ${settings.rules.duplicate === 'reject'})
WHERE size(places) > 0 GROUP BY places`;

export function rowQueries({ settings, profile }: Job, notation: Notation): Queries {
  const fixes = [...new Set(settings.corrections.map(({ column }) => FIELD[column]))].map(correctionIndex);
  const checks = profile.checks.map((check): [string, Queries[string]] => [
    `check_${check}`,
    {
      about: 'The exported rows that break this check',
      text: sql`SELECT count(*) AS n, min(${POSITION}) AS earliest FROM exported WHERE ${breaksCheck(check, jobContext(settings))}`,
    },
  ]);
  const listQuery = listDoubts(sql`judged`, settings);
  const place = { id: sql`file_index, source_line`, line: sql`source_line`, file: sql`source_file` };
  return {
    corrected: {
      about: "The cells with the recipe's corrections",
      text: sql`SELECT * FROM ${correctedRows(sql`records`, settings, notation, place)}`,
    },
    parsed: {
      about: 'Values, and the rules that each row fails, as the bits of `failed`',
      text: parsed(settings, notation),
    },
    compared: { about: 'With unusual prices among the `failures`', text: compared(settings) },
    judged: { about: 'Duplicates, and what becomes of each row', text: judged(settings) },
    doubts: {
      about: 'For each file, the first line that the default engine might read otherwise',
      text: doubts(settings),
    },
    nothings: { about: 'The words for nothing in each file', text: nothings(settings) },
    differing_twins: {
      about: 'Duplicates, by the ignored columns in which they differ',
      text: differingTwins(settings),
    },
    ...(listQuery && { list_doubts: { about: 'The rows that a list may have failed', text: listQuery } }),
    figures: { about: 'The counts for the metrics', text: figures(settings) },
    ...(fixes.length && {
      correction_uses: {
        about: 'How many cells each correction changed',
        text: sql`SELECT fix, count(*) AS n FROM (SELECT explode(array(${join(fixes)})) AS fix FROM judged) WHERE fix IS NOT NULL GROUP BY fix`,
      },
    }),
    exported: {
      about: 'The clean rows inside the filters, with their units and totals',
      text: inSteps(
        sql`judged`,
        computedStages(settings),
        (last) => sql`SELECT * FROM ${last} WHERE selected AND NOT rejected`,
      ),
    },
    ...Object.fromEntries(checks),
  };
}
