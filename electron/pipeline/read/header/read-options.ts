import type { Settings } from '../../../../shared/settings/schema';

/** How far into a file its header is looked for. */
export const HEADER_SEARCH_LINES = 1000;

/** With `wanted`, the table is no input, and its header is the line that has these headings. */
export type ReadOptions = Settings['input'] & { wanted?: readonly string[] };
