import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TamizError } from '../../shared/errors';
import { HEADERS } from '../../shared/parsing/fields';
import { read, workspace } from '../support/jobs';
import { SAMPLED, SEED, trials } from '../support/trials';
import { savedAs, workbook, zipOf } from '../support/workbook';

const COUNTRIES = {
  GT: ['Guatemala', 'Guatemala'],
  PE: ['Perú', 'Peru'],
  DO: ['República Dominicana', 'Dominican Republic'],
};
const HEADINGS = {
  plain: [...HEADERS],
  sap: ['LAND1', 'WADAT_IST', 'TKNUM', 'ROUTE', 'LFART', 'MATNR', 'NETWR', 'LFIMG', 'VRKME'],
  worded: [
    'País',
    'Fecha',
    'Nº transporte',
    'Ruta',
    'Clase de entrega',
    'Cód. material',
    'Suma de precio',
    'Suma de cantidad',
    'UM',
  ],
  none: [],
};
/** The questions that a file may leave open. */
const CAUSES = /^(decimal_ambiguous|date_order_ambiguous|date_year_first|dates_half_converted|dates_maybe_swapped)$/;

const delivery = fc.record({
  country: fc.constantFrom(...(Object.keys(COUNTRIES) as (keyof typeof COUNTRIES)[])),
  day: fc.integer({ min: 0, max: 300 }),
  transport: fc.integer({ min: 1e7, max: 9e7 }),
  material: fc.constantFrom('AB200114', '000410233', 'CAFÉ-500', 'NA', "O'NEIL", ''),
  cents: fc.integer({ min: 0, max: 99_999_999 }),
  quantity: fc.integer({ min: 1, max: 900 }),
  note: fc.constantFrom('', '', 'urgente', 'tubo 3", rojo'),
  isSummed: fc.constantFrom(false, false, true),
});
const forms = fc.record({
  container: fc.constantFrom(
    'csv',
    'csv',
    'backslashes',
    'ragged',
    'zip',
    'partitioned',
    'xlsx',
    'sheets',
    'biff8',
    'html',
  ),
  headings: fc.constantFrom(...(Object.keys(HEADINGS) as (keyof typeof HEADINGS)[])),
  nothing: fc.constantFrom('', '\\N', '#N/A', '#¡REF!', 'NaN', 'None', '(en blanco)'),
  country: fc.constantFrom(-1, -1, 0, 1),
  date: fc.constantFrom('compact', 'grouped', 'number', 'oracle', 'weekday', 'dmy', 'ymd', 'half'),
  transport: fc.constantFrom('plain', 'float', 'grouped'),
  price: fc.constantFrom('plain', 'plain', 'dollars', 'pesos'),
  isGuarded: fc.boolean(),
  isGarbled: fc.boolean(),
  hasSubtotals: fc.boolean(),
});

function dateText(date: Date, form: string) {
  const [y, m, d] = date.toISOString().slice(0, 10).split('-') as [string, string, string];
  const named = (locale: string, options: object) => date.toLocaleDateString(locale, { ...options, timeZone: 'UTC' });
  return {
    compact: y + m + d,
    grouped: Number(y + m + d).toLocaleString('en-US'),
    number: String(date.getTime() / 864e5 + 25569),
    oracle: `${d}-${named('en', { month: 'short' }).toUpperCase()}-${y.slice(2)} 12.00.00.000000000 AM`,
    weekday: named('es', { dateStyle: 'full' }),
    dmy: `${d}/${m}/${y}`,
    ymd: `${y.slice(2)}/${m}/${d}`,
    half: Number(d) <= 12 ? `${y}-${d}-${m} 00:00:00` : `${d}/${m}/${y}`,
  }[form]!;
}

test(
  'deliveries in any combination of forms give the clean result or a named cause, never other data',
  SAMPLED,
  async () => {
    let readable = 0;
    const property = fc.asyncProperty(fc.array(delivery, { minLength: 3 }), forms, async (deliveries, form) => {
      // A swap or a year's place can be seen only where some date shows it.
      [deliveries[0]!.day, deliveries[1]!.day] = [27, 33];
      const hasHeader = form.headings !== 'none' || form.container === 'partitioned';
      const headings = form.headings === 'none' ? HEADINGS.plain : HEADINGS[form.headings];
      const wanted: string[][] = [];
      const table = hasHeader ? [['', ...headings, 'Material descripción']] : [];
      for (const { country, day, transport, material, cents, quantity, note, isSummed } of deliveries) {
        const date = new Date(Date.UTC(2025, 0, 1 + day));
        const price = form.price === 'pesos' ? cents : cents / 100;
        wanted.push([
          country,
          dateText(date, 'compact'),
          `${transport}`,
          '0041207',
          'ZPRE',
          material,
          `${price}`,
          `${quantity}`,
          'CS',
        ]);
        const cells = [
          COUNTRIES[country][form.country] ?? country,
          dateText(date, form.date),
          { plain: `${transport}`, float: `${transport}.0`, grouped: transport.toLocaleString('en-US') }[
            form.transport
          ],
          form.isGuarded ? "'0041207" : '0041207',
          'ZPRE',
          (form.isGarbled ? material.replace('É', 'Ã‰') : material) || form.nothing,
          form.price === 'plain' ? `${price}` : `$${price.toLocaleString(form.price === 'pesos' ? 'de' : 'en')}`,
          `${quantity}`,
          'CS',
        ];
        table.push(hasHeader ? ['', ...cells, note] : cells);
        if (hasHeader && form.hasSubtotals && isSummed) table.push(['*', ...cells, '']);
      }
      const quoted = (cell: string) =>
        /[",]/.test(cell) ? `"${cell.replaceAll('"', form.container === 'backslashes' ? '\\"' : '""')}"` : cell;
      const textOf = (rows: string[][]) => rows.map((cells) => `${cells.map(quoted).join()}\n`).join('');
      const contents = {
        csv: () => textOf(table),
        backslashes: () => textOf(table),
        ragged: () => textOf(table).replaceAll(',\n', '\n'),
        zip: () => zipOf({ 'a.csv': textOf(table), 'LEEME.txt': 'Entregas de la semana' }),
        partitioned: () => textOf(table.map((cells) => cells.toSpliced(5, 1))),
        xlsx: () => workbook({ Hoja1: table }),
        sheets: () => workbook({ Hoja1: table.slice(0, 3), Hoja2: table.slice(3) }),
        biff8: () => savedAs('biff8', table),
        html: () => savedAs('html', table),
      };
      const { root, write } = workspace();
      write(form.container === 'partitioned' ? 'tipo_entrega=ZPRE/part-0.csv' : 'in.xls', contents[form.container]());
      try {
        expect((await read(root)).values).toEqual(wanted);
        readable++;
      } catch (error) {
        if (!(error instanceof TamizError) || !CAUSES.test(error.code)) throw error;
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: trials(80), endOnFailure: true });
    expect(readable).toBeGreaterThan(trials(40));
  },
);
