// A spreadsheet's number as text: a date in ISO form, a code with the zeros of its format, and any other as its value.

const DAY_MS = 86_400_000;
const [EPOCH_1900, EPOCH_1904, LAST_DAY] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1), Date.UTC(9999, 11, 31)];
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
}

// A workbook has a few formats, and a few days, for millions of cells.
const formats = new Map<string, NumberFormat>();
const dayTexts = new Map<number, string>();

function parseFormat(code: string): NumberFormat {
  // Its section for positive numbers, without literal text, colours and padding.
  const bare = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '').split(';')[0] ?? '';
  const hasDate = /[dy]|mmm/i.test(bare);
  return {
    hasDate,
    isMoment: !/^(general|est[aá]ndar)$/i.test(bare) && (hasDate || /[h:]/i.test(bare)),
    unit: /s\.0/i.test(bare) ? 1 : 1000,
    digits: /^#*0+$/.test(bare) ? bare.replaceAll('#', '').length : 0,
  };
}

function remember<Key, Value>(known: Map<Key, Value>, key: Key, value: Value): Value {
  if (known.size === MOST_REMEMBERED) known.clear();
  known.set(key, value);
  return value;
}

const padded = (value: number, digits: number): string => String(Math.floor(value)).padStart(digits, '0');

function showDuration(ms: number): string {
  const clock = `${padded(ms / 3_600_000, 2)}:${padded((ms / 60_000) % 60, 2)}:${padded((ms / 1000) % 60, 2)}`;
  return ms % 1000 ? `${clock}.${padded(ms % 1000, 3)}` : clock;
}

/** Undefined for a number that is no moment. A date has its time unless that is midnight. */
function showMoment(serial: number, { hasDate, unit }: NumberFormat, from1904: boolean): string | undefined {
  if (serial < 0) return undefined;
  const ms = Math.round((serial * DAY_MS) / unit) * unit;
  if (serial < (hasDate ? 1 : FIRST_MOMENT)) return hasDate && !ms ? undefined : showDuration(ms);
  // The 1900 system counts a 29 February that never was.
  const epoch = from1904 ? EPOCH_1904 : EPOCH_1900 + (serial < 60 ? DAY_MS : 0);
  const days = Math.floor(serial + 1e-8);
  const midnight = epoch + days * DAY_MS;
  if (midnight > LAST_DAY) return undefined;
  const day =
    dayTexts.get(midnight / DAY_MS) ??
    remember(dayTexts, midnight / DAY_MS, new Date(midnight).toISOString().slice(0, 10));
  // Rounding must not carry the last moment of a day into the next.
  const time = Math.min(ms - days * DAY_MS, DAY_MS - unit);
  return time > 0 ? `${day} ${showDuration(time)}` : day;
}

/** `value` is as the file stores it, and `code` the cell's number format. */
export function showNumber(value: string, code: string, from1904: boolean): string {
  const format = formats.get(code) ?? remember(formats, code, parseFormat(code));
  if (!format.isMoment && !format.digits && value.length <= DIGITS && PLAIN_NUMBER.test(value)) return value;
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  const moment = format.isMoment && showMoment(number, format, from1904);
  if (moment) return moment;
  if (Math.abs(number) >= 10 ** DIGITS) return number.toExponential().toUpperCase();
  const shortest = String(number);
  const shown = shortest.length <= DIGITS ? shortest : String(Number(number.toPrecision(DIGITS)));
  return format.digits && /^\d+$/.test(shown) ? shown.padStart(format.digits, '0') : shown;
}
