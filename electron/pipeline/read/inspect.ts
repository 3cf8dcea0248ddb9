import { byHeader, HEADERS } from '../../../shared/parsing/fields';
import { asMessage } from '../../../shared/errors';
import type { Inspection } from '../../../shared/results';
import type { Settings } from '../../../shared/settings/schema';
import { firstRows, openTable, shapeOf } from './open-table';
import type { KeptWorkbooks } from '../sheets/workbooks';
import type { Source } from '../sources/source';

const SHOWN_ROWS = 12;
const SHOWN_CHARACTERS = 400;

/** As much as can be told from the top of a file. What stops the reading comes back as `problem`. */
export async function inspect(source: Source, settings: Settings, workbooks?: KeptWorkbooks): Promise<Inspection> {
  const found: Inspection = {
    name: source.name,
    container: null,
    encoding: null,
    delimiter: null,
    headerLine: null,
    sheets: [],
    sheet: null,
    headings: [],
    positions: byHeader(() => null),
    rawLines: [],
    rows: [],
    problem: null,
  };
  const short = (text: string): string => text.slice(0, SHOWN_CHARACTERS);
  try {
    const table = await openTable(source, settings.input, {
      onSheets: (sheets) => Object.assign(found, { container: 'workbook', sheets }),
      workbooks,
    });
    const { encoding, delimiter, headerLine, sheet, header, head } = table;
    const from = Math.max(0, head.findIndex(({ line }) => line === headerLine) - SHOWN_ROWS);
    Object.assign(found, { container: delimiter ? 'text' : 'workbook', encoding, delimiter, headerLine, sheet });
    found.headings = header.headings.slice(0, 1000).map(short);
    found.positions = byHeader(({ header: name }) =>
      header.candidates[name].length === 1 ? (header.candidates[name][0] ?? null) : null,
    );
    found.rawLines = head.slice(from, from + 2 * SHOWN_ROWS).map(({ line, raw }) => ({ line, text: short(raw) }));
    if (source.isOptional && table.isProse) return found;
    found.rows = firstRows(table, shapeOf(table, settings))
      .slice(0, SHOWN_ROWS)
      .map(({ line, cells, raw }) => ({
        line,
        cells: cells?.slice(0, HEADERS.length).map(short) ?? null,
        raw: short(raw),
      }));
  } catch (error) {
    found.problem = asMessage(error);
  }
  return found;
}
