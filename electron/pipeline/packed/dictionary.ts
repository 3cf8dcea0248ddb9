import { Missing } from './layout';

/** About what a string costs in a map and a list, beyond its characters. */
const BYTES_PER_ENTRY = 100;

/** What packed rows hold by index. */
export class Dictionary {
  readonly longTexts: string[] = [];
  /** Date cells as typed. The first is the empty one. */
  readonly dates: string[] = [''];
  /** The days since 1970 of each of `dates` that DuckDB has read so far, or `Missing.Value`. */
  readonly days: number[] = [Missing.Value];
  bytes = 0;
  private readonly textIndexes = new Map<string, number>();
  private readonly dateIndexes = new Map<number, number>();

  indexOfText(text: string): number {
    return this.textIndexes.get(text) ?? this.add(this.textIndexes, this.longTexts, text, text);
  }

  indexOfDate(digits: number): number {
    return this.dateIndexes.get(digits) ?? this.add(this.dateIndexes, this.dates, digits, `${digits}`.padStart(8, '0'));
  }

  private add<Key>(indexes: Map<Key, number>, texts: string[], key: Key, text: string): number {
    indexes.set(key, texts.length);
    this.bytes += BYTES_PER_ENTRY + text.length;
    return texts.push(text) - 1;
  }
}
