// What a folder should hold after each export, by the specification and with none of Tamiz's own code.

/** A line of the ERP's file. An empty date or country is unreadable, and the unit KG is unknown. */
export interface Line {
  date: string;
  country: string;
  transport: string;
  material: string;
  quantity: string;
  unit: string;
  client: string;
}

export interface Run {
  lines: Line[];
  existing: 'replace' | 'add' | 'update';
  keepsClient: boolean;
  /** What the list calls every material; null without a list. */
  category: string | null;
  /** Whether a correction turns KG into CS. */
  mendsUnit: boolean;
  onlyCountry: string | null;
  from: string | null;
}

export interface Row extends Line {
  category: string;
  reason: string;
  /** Of the export that stored it. */
  keptClient: boolean;
  dates: string[];
  countries: string[];
}

export interface Folder {
  clean: Row[];
  rejected: Row[];
}

type Key = (keyof Row)[];
const DELIVERY: Key = ['date', 'country', 'transport', 'material'];
const CELLS: Key = [...DELIVERY, 'quantity', 'unit'];

const agree = (key: Key, a: Partial<Row>, b: Partial<Row>) => key.every((part) => a[part] === b[part]);
const hasSlice = ({ date, country }: Line) => !!date && !!country;

/** Pairs each row with at most one other, and returns those of each list that found one. */
function pair<A, B>(stored: A[], fresh: B[], isSame: (old: A, row: B) => boolean) {
  const [olds, rows] = [[] as A[], [] as B[]];
  for (const old of stored) {
    const row = fresh.find((one) => !rows.includes(one) && isSame(old, one));
    if (!row) continue;
    olds.push(old);
    rows.push(row);
  }
  return { olds, rows };
}

const except = <T>(all: T[], ...others: T[][]) => all.filter((one) => !others.some((list) => list.includes(one)));

function judge({ lines, keepsClient, category, mendsUnit }: Run) {
  const passed: Line[] = [];
  return lines.map((typed) => {
    const line = { ...typed, client: keepsClient ? typed.client : '', unit: mendsUnit ? 'CS' : typed.unit };
    const faults = [
      !line.country && 'country_missing',
      !line.date && 'date_invalid',
      line.unit === 'KG' && 'unit_unknown',
    ];
    const isRepeat = passed.some((other) => agree([...CELLS, 'client'], other, line));
    const reason = faults.filter(Boolean).join(';') || (isRepeat ? 'duplicate' : '');
    if (!reason) passed.push(line);
    return {
      ...line,
      reason,
      category: reason ? '' : (category ?? ''),
      keptClient: keepsClient,
      typedUnit: typed.unit,
    };
  });
}

export function exportInto(folder: Folder, run: Run) {
  const { existing, keepsClient, onlyCountry, from, lines } = run;
  const isInside = ({ date, country }: Line) =>
    !(date && date < (from ?? '')) && !(onlyCountry && country && country !== onlyCountry);
  const spanOf = (own: Line[]) => ({
    dates: own.flatMap(({ date }) => date || []),
    countries: own.flatMap(({ date, country }) => (date && country) || []),
  });
  const incoming = judge(run)
    .filter(isInside)
    .map((row) => ({ ...row, ...spanOf(lines.filter(isInside)) }));
  const [clean, rejected] = [incoming.filter(({ reason }) => !reason), incoming.filter(({ reason }) => reason)];
  const isTouched = (old: Row) => hasSlice(old) && incoming.some((row) => agree(['date', 'country'], old, row));
  const sameClient = (old: Row, row: Row) => !keepsClient || !old.keptClient || old.client === row.client;
  const sameDelivery = (old: Row, row: Row) => agree(DELIVERY, old, row) && sameClient(old, row);

  const compared = folder.clean.filter(isTouched);
  const equal = pair(compared, clean, (old, row) => agree([...CELLS, 'client', 'category'], old, row));
  const [lacked, added] = [except(compared, equal.olds), except(clean, equal.rows)];
  const corrected = lacked.filter((old) => clean.some((row) => sameDelivery(old, row)));
  const removed = { replace: lacked, add: [], update: corrected }[existing];
  const beside = existing === 'add' ? added.filter((row) => lacked.some((old) => sameDelivery(old, row))) : [];

  const held = spanOf(lines);
  const isSentAgain = (old: Row) =>
    old.dates.length > 0 &&
    old.dates.every((date) => held.dates.includes(date)) &&
    old.countries.every((country) => held.countries.includes(country));
  let staying = folder.rejected.filter((old) =>
    existing === 'replace' && hasSlice(old) ? !isTouched(old) : !(isSentAgain(old) && isInside(old)),
  );
  const repeats = pair(
    staying,
    rejected,
    (old, row) => agree([...CELLS, 'reason'], old, row) && (!keepsClient || old.client === row.client),
  );
  // Any other stored row that the input holds again gives way to the input's.
  const isNew = (row: Row) => existing === 'replace' || !equal.rows.includes(row as never);
  let others = except(incoming, repeats.rows).sort((a, b) => Number(isNew(b)) - Number(isNew(a)));
  for (const isSame of [
    (old: Row, row: Row) => old.unit === row.unit,
    (old: Row, row: (typeof incoming)[number]) => old.unit === row.typedUnit,
    (old: Row, row: Row) => old.unit === 'KG' && !row.reason && isNew(row),
  ]) {
    const { olds, rows } = pair(
      except(staying, repeats.olds),
      others,
      (old, row) =>
        sameDelivery(old, row) &&
        old.quantity === row.quantity &&
        isSame(old, row) &&
        (old.reason !== 'duplicate' || !!row.reason || isNew(row)),
    );
    [staying, others] = [except(staying, olds), except(others, rows)];
  }
  const [leaving, written] = [except(folder.rejected, staying), except(rejected, repeats.rows)];

  return {
    folder: {
      clean:
        existing === 'replace'
          ? [...except(folder.clean, compared), ...clean]
          : [...except(folder.clean, removed), ...added],
      rejected: [...staying, ...written],
    },
    changes: { added: added.length, removed: removed.length, unchanged: compared.length - removed.length },
    beside: beside.length,
    rejectedRemoved: leaving.length - pair(leaving, written, (old, row) => agree(CELLS, old, row)).olds.length,
  };
}
