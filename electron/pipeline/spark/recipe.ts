// All that the driver needs besides SQL. `driver/model.py` declares the same shape.
import { rulesOf } from '../../../shared/catalogue/all-rules';
import { CHECKS } from '../../../shared/catalogue/checks';
import { needsOutliers } from '../../../shared/catalogue/price-outliers';
import { COUNTRY_CODES } from '../../../shared/parsing/countries';
import { FIELDS } from '../../../shared/parsing/fields';
import { duplicateKey } from '../../../shared/catalogue/verdict';
import { english, isMessageId, patternOf } from '../../../shared/messages';
import { METRICS_VERSION, type ListFile } from '../../../shared/results';
import { SIDES, type Layout } from '../folder/layout/layout';
import { QUALITY_METRICS } from '../export/writing/metrics';
import { CSV_NAME, PARQUET_NAME } from '../folder/layout/data-files';
import { LOG } from '../delta/snapshot';
import { CODE_HEADINGS, LINKING_WORDS, QUALIFIERS } from '../read/header/header';
import { PARTITION_FOLDER } from '../sources/source';
import { DATA_NAME, SIDE_FILE } from '../sources/folder-files';
import { DEEPEST, OWNER_FILE, ownerOf, PARTITION_NAME } from '../folder/layout/ownership';
import { tablePartitions } from '../folder/data/stored-files';
import { SUCCESS_MARKER } from '../export/writing/success-markers';
import { baseFolder, type Target } from '../folder/layout/target';
import { STAGING, JOURNAL, STATE_VERSION } from '../system/files';
import { DELIMITERS } from '../read/lines/split-fields';
import { VERSION } from '../system/installation';
import { asRecorded, type Job } from '../settings/resolve';
import type { Assumptions } from './assumptions';
import { DRIVER } from './driver';
import type { Plain } from './python';
import { folderInTable, folderPattern, storedSchema } from './queries/sides';

function sideOf(layout: Layout): Plain {
  const partitions = tablePartitions(layout).map(({ key }) => key);
  return {
    name: layout.side,
    base: baseFolder(layout),
    folder_pattern: folderPattern(layout),
    columns: Object.fromEntries(storedSchema(layout).map(({ name, type }) => [name, type])),
    table: partitions.length ? layout.segments.slice(0, layout.tableDepth).join('/') : null,
    partition_columns: partitions,
    folder_sql: partitions.length ? folderInTable(layout).render('spark') : null,
  };
}

/** The English text of each message that the driver or the SQL names. */
function messagesIn(code: string): Plain {
  const ids = [...new Set(code.match(/(?<=["'])[a-z]+(?:_[a-z]+)+(?=["'])/g))].filter(isMessageId);
  return Object.fromEntries(ids.sort().map((id) => [id, patternOf(id, 'en', 'terminal')]));
}

export interface Places {
  inputs: readonly string[];
  output: string;
}

export function recipeOf(
  job: Job,
  target: Target,
  { headings, ignored }: Assumptions,
  places: Places & { lists: ListFile[] },
  queries: string,
): Plain {
  const { settings, profile, notices } = job;
  const { columns, delimiter } = settings.input;
  return {
    inputs: places.inputs,
    output: places.output,
    format: settings.output.format,
    start_date: settings.filters.start_date,
    end_date: settings.filters.end_date,
    countries: settings.filters.country,
    selections: settings.filters.selections,
    country_codes: COUNTRY_CODES.join(' '),
    separators: delimiter ? [delimiter] : [...DELIMITERS],
    columns: [
      ...FIELDS.map(({ header, aliases }) => ({
        name: header,
        mapped: columns[header],
        headings: [...new Set([headings[header], header])],
        spellings: [header.replace('_', ''), ...aliases],
      })),
      ...duplicateKey(settings).extras.map((extra) => ({ name: extra, mapped: extra, headings: [], spellings: [] })),
    ],
    linking_words: [...LINKING_WORDS],
    qualifiers: [...QUALIFIERS],
    code_headings: [...CODE_HEADINGS],
    known_ignored: ignored,
    names: {
      input: DATA_NAME.source,
      side_file: SIDE_FILE.source,
      input_partition: PARTITION_FOLDER.source,
      csv: CSV_NAME,
      parquet: PARQUET_NAME.source,
      delta_log: LOG,
      partition: PARTITION_NAME.source,
    },
    deepest_folder: DEEPEST,
    severities: Object.fromEntries(rulesOf(settings).map(({ id, severity }) => [id, severity])),
    lists: places.lists.map((file) => ({ ...file })),
    needs_outliers: needsOutliers(settings),
    max_ratio: settings.quality.max_ratio,
    corrections: settings.corrections.length,
    corrections_stand: job.isStanding('corrections'),
    max_rejected_ratio: settings.quality.max_rejected_ratio,
    checks: Object.fromEntries(profile.checks.map((check) => [check, CHECKS[check].about])),
    sides: SIDES.map((side) => sideOf(target.layouts[side])),
    paths: { metrics: target.metricsPath, owner: OWNER_FILE, journal: JOURNAL, staging: STAGING },
    success_marker: settings.output.success_marker ? SUCCESS_MARKER : null,
    owner: { version: STATE_VERSION, ...ownerOf(settings) },
    quality_metrics: QUALITY_METRICS,
    notices: notices.map(({ code, params }) => ({ code, message: english(code, params) })),
    messages: messagesIn(DRIVER.join() + queries),
    version: VERSION,
    metrics_version: METRICS_VERSION,
    settings: asRecorded(settings),
  };
}
