/** A date written as 2025-01-14 or 20250114, in the first form; nothing if there is no such day. */
export function isoDate(value: string): string | undefined {
  const iso = /^\d{8}$/.test(value) ? value.replace(/(....)(..)(..)/, '$1-$2-$3') : value;
  const time = /^\d{4}-\d\d-\d\d$/.test(iso) ? Date.parse(iso) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(iso) ? iso : undefined;
}
