// The pattern restates part of the row sorter, for speed. Whatever it lets through, the sorter would have taken as it is.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HEADERS } from '../../../shared/parsing/fields';
import { jobOf } from '../settings/resolve';
import type { FileRecord } from './lines/file-record';
import { formOf } from './open-table';
import { ordinaryLines } from './lines/ordinary-line';
import { RowSorter, type TableShape } from './row-sorter';
import { dialectOf } from './lines/text-dialect';

const GOOD = ['GT', '20250203', '70010001', '0041207', 'ZPRE', 'AB200114', '10', '1', 'CS', 'nota', ''];
const ODD = [
  ...[
    '',
    ' ',
    '*',
    '**',
    '* GT',
    '---',
    '=',
    '#',
    '# nota',
    '//',
    'x:',
    '7',
    '0',
    ' 1',
    'é',
    '\ufeffGT',
    'NULL',
    'a\\b',
  ],
  ...[
    'Total',
    'TOTAL',
    'total ruta',
    'Gran total',
    'Subtotal',
    'Sub-total',
    'Suma',
    'Sumas',
    'Resultado',
    'GT Total',
    '9 Total',
  ],
  ...['Página 2', '3 filas', '"1,5"', '"a ""b"""', '""', '"Total"', '" *"', '"', ...HEADERS],
];

const options = jobOf({}).settings.input;
/** One column beyond the nine has a heading, and one has none. */
const headings = [...HEADERS, 'Nota', ''];
const shape: TableShape = {
  ...{ path: '', headerLine: 0, headings, options, folderCells: [], extras: [], ignored: ['Nota'] },
  positions: Array.from({ length: 10 }, (_, at) => at),
  widths: [headings.length],
};

test.for([',', ';', '\t', '|'])(
  'an ordinary line is one that the sorter takes for an unmarked row (%j)',
  (delimiter) => {
    const patterns = ordinaryLines(formOf(shape, { delimiter }, shape), { decimal: 'point', dateOrder: 'dmy' });
    const changes = fc.array(fc.tuple(fc.nat(GOOD.length - 1), fc.constantFrom(...ODD)), { maxLength: 6 });
    const outcomes = new Set<boolean>();
    const property = fc.property(changes, (changed) => {
      const cells = changed.reduce((all, [at, cell]) => all.with(at, cell), GOOD);
      const line = cells.join(delimiter);
      const isOrdinary = patterns.some(
        ({ pattern }) => ((pattern.lastIndex = 0), pattern.test(Buffer.from(`${line}\n`).toString('latin1'))),
      );
      outcomes.add(isOrdinary);
      if (!isOrdinary) return;
      const rows: FileRecord[] = [];
      const sorter = new RowSorter(shape, (row) => rows.push(row));
      const joiner = dialectOf('', delimiter, headings.join(delimiter)).joinerFor(sorter);
      joiner.push(line);
      joiner.finish();
      const unquoted = cells.slice(0, 10).map((cell) => cell.replace(/^"(.*)"$/, '$1').replaceAll('""', '"'));
      expect(rows).toMatchObject([{ cells: unquoted, totalMark: 0 }]);
    });
    fc.assert(property, { seed: 4, numRuns: 4000 });
    expect(outcomes.size).toBe(2);
  },
);
