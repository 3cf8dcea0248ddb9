// What a folder should hold after each export, by the manual's merge and with none of Tamiz's own code.

/** A row's cells as read. An empty one is missing, and an amount that is no number stands as typed. */
export interface Values {
  country: string;
  date: string;
  transport: string;
  route: string;
  type: string;
  material: string;
  price: string;
  quantity: string;
  unit: string;
}

/** A line of the ERP's file. */
export type Line = Values & { client: string };

export interface Run {
  lines: Line[];
  existing: 'replace' | 'add' | 'update';
  /** What the column Cliente is to the export. */
  client: 'ignored' | 'key' | 'kept';
  /** What a list calls every material; null without one. */
  category: string | null;
  unitsPerCase: number;
  highValue: number;
  /** Replacements in every row. */
  replacing: { cell: keyof Values; from: string; to: string }[];
  /** A one-cell correction, which gives the rows with these cells a date. */
  dating: { row: Line; to: string } | null;
  onlyCountry: string | null;
  from: string | null;
}

export interface Row {
  values: Values;
  /** Before its corrections. */
  original: Values;
  /** Undefined where it was stored without that key column. */
  client: string | undefined;
  /** It was rebuilt from a profile that stores only units. */
  isInUnits: boolean;
  units: number | null;
  faults: string[];
  isRejected: boolean;
  /** The columns of its data file that its values do not decide. */
  result: Record<string, string>;
  /** Null for a rebuilt row. */
  source: { export: number; line: number } | null;
}

const DELIVERY = ['country', 'date', 'transport', 'route', 'type', 'material'] as const;
const AMOUNTS = ['price', 'quantity', 'unit'] as const;
export const CELLS = [...DELIVERY, ...AMOUNTS];
const FAULTED: Record<string, (typeof AMOUNTS)[number]> = {
  unit_unknown: 'unit',
  quantity_invalid: 'quantity',
  quantity_negative: 'quantity',
  quantity_zero: 'quantity',
  price_invalid: 'price',
  price_negative: 'price',
};
const WARNED: Record<string, string[]> = {
  warehouse: ['quantity_negative'],
  lakehouse: ['duplicate'],
  audit: ['duplicate'],
};

export const storesOnlyUnits = (profile: string) => profile === 'lakehouse' || profile === 'by-country';

const isNumber = (cell: string) => /^-?\d+(\.\d+)?$/.test(cell);
const agree = (cells: readonly (keyof Values)[], a: Values, b: Values) => cells.every((cell) => a[cell] === b[cell]);
const hasSlice = ({ values }: Row) => !!values.date && !!values.country;
const inSameSlice = (a: Row, b: Row) => agree(['date', 'country'], a.values, b.values);
const sameClient = (a: Row, b: Row) => a.client === undefined || b.client === undefined || a.client === b.client;
const sameDeliveryAsTyped = (a: Row, b: Row) =>
  DELIVERY.every((cell) => a.original[cell]) && agree(DELIVERY, a.original, b.original);

function unitsOf({ quantity, unit }: Values, { unitsPerCase }: Run) {
  const factor = { CS: unitsPerCase, ST: 1 }[unit];
  return factor && isNumber(quantity) ? Number(quantity) * factor : null;
}

function corrected(line: Line, { replacing, dating }: Run): Values {
  const values: Values = { ...line };
  for (const { cell, from, to } of replacing) if (line[cell] === from) values[cell] = to;
  if (dating && agree(CELLS, line, dating.row)) values.date = dating.to;
  return values;
}

export function judge(profile: string, run: Run, number: number): Row[] {
  const passed: Row[] = [];
  return run.lines.map((line, at) => {
    const values = corrected(line, run);
    const units = unitsOf(values, run);
    const client = run.client === 'ignored' ? undefined : line.client;
    const faults = Object.entries({
      material_missing: !values.material,
      delivery_type_invalid: !['ZPRE', 'ZVE1', 'Z04', 'Z05'].includes(values.type),
      country_missing: !values.country,
      date_invalid: !values.date,
      unit_unknown: !['CS', 'ST'].includes(values.unit),
      quantity_invalid: !isNumber(values.quantity),
      price_invalid: !isNumber(values.price),
      quantity_negative: Number(values.quantity) < 0,
    }).flatMap(([rule, fails]) => (fails ? rule : []));
    const rejects = (rule: string) => !WARNED[profile]?.includes(rule);
    const passesOthers = !faults.some(rejects);
    if (passesOthers && profile === 'warehouse' && values.price === '0') faults.push('price_zero');
    if (!values.transport || !values.route) faults.push('id_missing');
    const isTwin = (other: Row) => agree(CELLS, other.values, values) && other.client === client;
    const isRepeat = passesOthers && passed.some(isTwin);
    if (isRepeat) faults.push('duplicate');
    const isRejected = !passesOthers || (isRepeat && rejects('duplicate'));
    const result = {
      Cliente: run.client === 'kept' ? line.client : '',
      categoria: isRejected || !MATERIALS.includes(values.material) ? '' : (run.category ?? ''),
      high: profile === 'analytics' && !isRejected ? String(Number(values.price) * units! > run.highValue) : '',
    };
    const row = { values, original: line, client, isInUnits: false, units, faults, isRejected, result };
    if (passesOthers) passed.push({ ...row, source: null });
    return { ...row, source: { export: number, line: at + 2 } };
  });
}

/** DuckDB gives the first two one hash, and a careless copy would spoil the third. A list has them all. */
export const MATERIALS = ['AB200110-CAJA-00', 'AB200119-CAJA-05', '=M "é",\\N'];

/** What the folder's readers get of a clean row. */
export function outputOf(profile: string, { values, units, result }: Row) {
  const cells = (storesOnlyUnits(profile) ? [...DELIVERY, 'price' as const] : CELLS).map((cell) => values[cell]);
  return JSON.stringify([
    cells,
    units,
    Object.entries(result)
      .filter(([, value]) => value)
      .sort(),
  ]);
}

type Test = (stored: Row, input: Row) => boolean;

/** Step 1. The surest tests come first, and among rows that pass one, those that lack least. */
function pair(stored: Row[], input: Row[], run: Run, isEqual: Test) {
  const same =
    (cells: 'values' | 'original'): Test =>
    (old, row) =>
      sameClient(old, row) &&
      agree([...DELIVERY, 'price'], old[cells], row[cells]) &&
      (old.isInUnits ? old.units === unitsOf(row[cells], run) : agree(AMOUNTS, old[cells], row[cells]));
  const isIdentical: Test = (old, row) =>
    isEqual(old, row) &&
    !old.isInUnits &&
    same('values')(old, row) &&
    (old.client !== undefined || row.client === undefined);
  const faultyIn = (old: Row) => AMOUNTS.filter((cell) => old.faults.some((rule) => FAULTED[rule] === cell));
  const mends =
    (faulty: string, isSign: boolean): Test =>
    (old, row) =>
      old.isRejected &&
      !row.isRejected &&
      faultyIn(old).join() === faulty &&
      sameClient(old, row) &&
      agree(DELIVERY, old.values, row.values) &&
      AMOUNTS.every((cell) =>
        faultyIn(old).includes(cell)
          ? !isSign || old.values[cell].replace('-', '') === row.values[cell].replace('-', '')
          : old.values[cell] === row.values[cell],
      );
  const kinds = ['quantity', 'price', 'unit', 'quantity,unit', 'price,quantity', 'price,unit', 'price,quantity,unit'];
  const tests = [
    isIdentical,
    ...[false, true].flatMap((isRejected) =>
      [same('values'), same('original')].map(
        (test): Test =>
          (old, row) =>
            old.isRejected === isRejected && test(old, row),
      ),
    ),
    ...[true, false].flatMap((isSign) => kinds.map((faulty) => mends(faulty, isSign))),
  ];
  const lack = (old: Row) => 2 * Number(old.client === undefined && run.client !== 'ignored') + Number(old.isInUnits);
  const cleanFirst = input.toSorted((a, b) => Number(a.isRejected) - Number(b.isRejected));
  const pairs = new Map<Row, Row>();
  for (const test of tests) {
    for (const old of stored.toSorted((a, b) => lack(a) - lack(b))) {
      const row = !pairs.has(old) && cleanFirst.find((one) => ![...pairs.values()].includes(one) && test(old, one));
      if (row) pairs.set(old, row);
    }
  }
  return pairs;
}

/** How many texts two lists share, with repeats counted. */
function shared(one: string[], other: string[]) {
  const left = [...other];
  return one.filter((text) => left.includes(text) && left.splice(left.indexOf(text), 1)).length;
}

export function exportInto(profile: string, stored: Row[], run: Run, number: number) {
  const { existing, onlyCountry, from } = run;
  const isInside = ({ values: { date, country } }: Row) =>
    !(date && date < (from ?? '')) && !(onlyCountry && country && country !== onlyCountry);
  const input = judge(profile, run, number).filter(isInside);
  const isEqual: Test = (old, row) =>
    old.isRejected === row.isRejected &&
    (old.isRejected
      ? agree(CELLS, old.values, row.values) &&
        old.faults.join() === row.faults.join() &&
        (run.client !== 'kept' || (old.result.Cliente ?? '') === row.result.Cliente)
      : outputOf(profile, old) === outputOf(profile, row));
  const pairs = pair(stored, input, run, isEqual);

  const sameDelivery = (old: Row, row: Row) =>
    sameClient(old, row) &&
    (agree(DELIVERY, old.values, row.values) || (![...pairs.values()].includes(row) && sameDeliveryAsTyped(old, row)));

  // Step 2, the table.
  const ownSlices = input.filter((row) => hasSlice(row) && row.values.date === row.original.date);
  const isDelivered = (old: Row) => input.some((row) => !row.isRejected && sameDelivery(old, row));
  function goes(old: Row) {
    const row = pairs.get(old);
    if (existing !== 'replace' && row && isEqual(old, row)) return false;
    if (existing === 'replace' && ownSlices.some((one) => inSameSlice(old, one))) return true;
    if (existing === 'update' && (!old.isRejected || old.faults.includes('duplicate')) && isDelivered(old)) return true;
    return !!row && (old.isRejected || (!row.isRejected && existing !== 'add'));
  }
  function goesWithItsFile(old: Row) {
    const others = stored.filter((one) => hasSlice(one) && old.source && one.source?.export === old.source.export);
    return existing === 'replace' && !hasSlice(old) && isInside(old) && others.length > 0 && others.every(goes);
  }
  const going = stored.filter((old) => goes(old) || goesWithItsFile(old));
  const staying = stored.filter((old) => !going.includes(old));

  // Step 3.
  const written = input.filter((row) => !staying.some((old) => pairs.get(old) === row));

  const outputs = (rows: Row[]) => rows.filter((row) => !row.isRejected).map((row) => outputOf(profile, row));
  const rewritten = shared(outputs(going), outputs(written));
  const lacked = staying.filter((old) => !old.isRejected && !pairs.has(old));
  const stayingPairs = staying.filter((old) => pairs.has(old) && !isEqual(old, pairs.get(old)!));
  return {
    rows: [...staying, ...written],
    added: outputs(written).length - rewritten,
    removed: outputs(going).length - rewritten,
    rejectedRemoved: going.filter((old) => old.isRejected && !pairs.get(old)?.isRejected).length,
    notices: {
      added_beside_stored: written.filter(
        (row) => existing === 'add' && !row.isRejected && lacked.some((old) => sameDelivery(old, row)),
      ).length,
      moved_beside_resent: lacked.filter(
        (old) =>
          existing === 'replace' && old.original.date && old.original.date !== old.values.date && isDelivered(old),
      ).length,
      stored_without_key: staying.filter(
        (old) => old.client === undefined && run.client !== 'ignored' && pairs.get(old)?.isRejected === old.isRejected,
      ).length,
      kept_other_values: stayingPairs.filter((old) => !pairs.get(old)!.isRejected).length,
      kept_now_rejected: stayingPairs.filter((old) => pairs.get(old)!.isRejected).length,
    },
  };
}
