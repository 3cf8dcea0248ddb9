// A folder of one profile that gets a file called EXPORT.csv week after week, through the built command.
import { tamiz, tamizJson } from './cli';
import { workspace } from './jobs';
import { rowOf } from './model-rows';
import { storedIn } from './stored';

export const codesOf = ({ notices }: { notices: { code: string }[] }) => notices.map(({ code }) => code);

/** Each row as the text that `cells` pick of it, in order of those texts. */
export async function heldIn(output: string, cells: (row: ReturnType<typeof rowOf>) => unknown) {
  const { clean, rejected } = await storedIn(output);
  const texts = (rows: typeof clean) => rows.map((one) => String(cells(rowOf('', one)))).sort();
  return [texts(clean), texts(rejected)];
}

export function weeklyFolder(...options: string[]) {
  const { root, output, write } = workspace();
  const args = (text: string, more: string[]) => [
    'run',
    write('EXPORT.csv', text),
    '--output',
    output,
    ...options,
    ...more,
  ];
  return {
    ...{ root, output, write },
    run: (text: string, ...more: string[]) => tamizJson(args(text, more)),
    attempt: (text: string, ...more: string[]) => tamiz(args(text, more)),
    undo: () => tamizJson(['undo', '--output', output]),
    recalculate: (...more: string[]) => tamizJson(['recalculate', '--output', output, ...more]),
    withdraw: (number: number, ...more: string[]) =>
      tamizJson(['withdraw', String(number), '--output', output, ...more]),
    show: (...more: string[]) => tamizJson(['show', '--output', output, ...more]),
    /** The clean rows' units, and the rejected rows' quantities and units as typed. */
    amounts: () =>
      heldIn(output, ({ isRejected, units, values }) => (isRejected ? `${values.quantity} ${values.unit}` : units)),
  };
}
