// A spreadsheet's number as text: a date in ISO form, a code with the zeros of its format, and any other as its value.

const DAY_MS = 86_400_000;
/** Below this, a number in a format for times is a length of time, and not a moment. */
const FIRST_MOMENT = 1000;
/** Excel keeps no more: further digits are noise in an amount, and lost from a code. */
const DIGITS = 15;
/** A number as it would be written again, where it has no more digits than that. */
const PLAIN_NUMBER = /^[1-9][0-9]*(?:\.[0-9]*[1-9])?$/;
const MOST_REMEMBERED = 10_000;

/** What a number format means for its cells. */
interface NumberFormat {
  hasDate: boolean;
  isMoment: boolean;
  /** Of a moment, in milliseconds. */
  unit: number;
  /** How many digits a whole number is padded to. */
  digits: number;
  /** The texts of its moments, since a column has few different days. */
  shown: Map<number, string | undefined>;
}

/** By date system, and then by code. A workbook has a few formats for millions of cells. */
const parsed = [new Map<string, NumberFormat>(), new Map<string, NumberFormat>()] as const;

function parseFormat(code: string): NumberFormat {
  // Its section for positive numbers, without literal text, colours and padding.
  const bare = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '').split(';')[0] ?? '';
  const hasDate = /[dy]|mmm/i.test(bare);
  return {
    hasDate,
    isMoment: !/^(general|est[aá]ndar)$/i.test(bare) && (hasDate || /[h:]/i.test(bare)),
    unit: /s\.0/i.test(bare) ? 1 : 1000,
    digits: /^#*0+$/.test(bare) ? bare.replaceAll('#', '').length : 0,
    shown: new Map(),
  };
}

function remember<Key, Value>(known: Map<Key, Value>, key: Key, value: Value): Value {
  if (known.size === MOST_REMEMBERED) known.clear();
  known.set(key, value);
  return value;
}

function showDuration(ms: number): string {
  const clock = new Date(ms % DAY_MS).toISOString().slice(13, 23).replace('.000', '');
  return String(Math.floor(ms / 3_600_000)).padStart(2, '0') + clock;
}

/** Undefined for a number that is no moment. A date has its time unless that is midnight. */
function showMoment(serial: number, { hasDate, unit }: NumberFormat, from1904: boolean): string | undefined {
  if (serial < 0) return undefined;
  const ms = Math.round((serial * DAY_MS) / unit) * unit;
  if (serial < (hasDate ? 1 : FIRST_MOMENT)) return hasDate && !ms ? undefined : showDuration(ms);
  // The 1900 system counts a 29 February that never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const days = Math.floor(serial + 1e-8);
  const date = new Date(epoch + days * DAY_MS);
  // Rounding must not carry the last moment of a day into the next.
  const time = Math.min(ms - days * DAY_MS, DAY_MS - unit);
  if (!(date.getUTCFullYear() <= 9999)) return undefined;
  return date.toISOString().slice(0, 10) + (time > 0 ? ` ${showDuration(time)}` : '');
}

/** `value` is as the file stores it, and `code` the cell's number format. */
export function showNumber(value: string, code: string, from1904: boolean): string {
  const formats = parsed[from1904 ? 1 : 0];
  const format = formats.get(code) ?? remember(formats, code, parseFormat(code));
  if (!format.isMoment && !format.digits && value.length <= DIGITS && PLAIN_NUMBER.test(value)) return value;
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  const moment =
    format.isMoment &&
    (format.shown.get(number) ?? remember(format.shown, number, showMoment(number, format, from1904)));
  if (moment) return moment;
  if (Math.abs(number) >= 10 ** DIGITS) return number.toExponential().toUpperCase();
  const shortest = String(number);
  const shown = shortest.length <= DIGITS ? shortest : String(Number(number.toPrecision(DIGITS)));
  return format.digits && /^\d+$/.test(shown) ? shown.padStart(format.digits, '0') : shown;
}
