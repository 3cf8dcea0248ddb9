import { resolve } from 'node:path';
import { cleanColumns, rejectedColumns, type RejectedContext } from '../../../../shared/catalogue/output-columns';
import { TamizError } from '../../../../shared/errors';
import { sql } from '../../../../shared/sql/sql';
import type { Job } from '../../settings/resolve';
import { CSV_NAME } from './data-files';
import { folderOf, layoutOf, metricsPath, type Layout, type Side } from './layout';

/** Where an export goes, and in what shape. Other paths are relative to `root`, with `/`. */
export interface Target {
  root: string;
  layouts: Record<Side, Layout>;
  metricsPath: string;
}

/** Readers take no notice of letter case in a column's name. */
export function checkColumnNames(columns: readonly { name: string }[]): void {
  const names = columns.map(({ name }) => name.toLowerCase());
  const repeated = columns.find((_, at) => names.indexOf(names[at] ?? '') < at);
  if (repeated) throw new TamizError('column_name_repeated', { column: repeated.name });
}

export function targetOf({ profile, settings }: Job, context: RejectedContext): Target {
  const clean = cleanColumns(profile, context);
  const rejected = rejectedColumns(profile, context);
  for (const columns of [clean, rejected]) checkColumnNames(columns);
  return {
    root: resolve(settings.paths.output),
    layouts: {
      clean: layoutOf('clean', profile, settings, clean, clean),
      rejected: layoutOf('rejected', profile, settings, clean, rejected),
    },
    metricsPath: metricsPath(profile, settings),
  };
}

/** For the names and types of the columns, which need no data. */
export const withoutData = ({ settings }: Job): RejectedContext => {
  const nothing = sql`NULL`;
  return {
    settings,
    countries: [],
    rules: [],
    timestamp: nothing,
    sourceFile: nothing,
    sourceLine: nothing,
    twinLocation: nothing,
  };
};

/** The folder that holds all of a side's data. */
export function baseFolder(layout: Layout): string {
  return folderOf(
    layout,
    { date: null, country: null },
    layout.segments.findIndex((segment) => typeof segment !== 'string'),
  );
}

/** Where a file of clean rows would go. */
export function examplePath(job: Job): string {
  const { profile, settings } = job;
  const clean = cleanColumns(profile, withoutData(job));
  const folder = folderOf(layoutOf('clean', profile, settings, clean, clean), { date: '2025-01-14', country: 'GT' });
  return `${folder}/${settings.output.format === 'csv' ? CSV_NAME : 'part-….parquet'}`;
}
