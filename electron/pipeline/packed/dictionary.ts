import { Missing } from './layout';

/** About what a string costs in a map and a list, beyond its characters. */
const BYTES_PER_ENTRY = 100;

/** Cells that packed rows hold by index, in the order of their first appearance. */
export interface Entries {
  longTexts: string[];
  /** As typed. */
  dates: string[];
}

export class Dictionary implements Entries {
  readonly longTexts: string[] = [];
  /** The first is the empty one. */
  readonly dates: string[] = [''];
  /** The days since 1970 of each of `dates` that DuckDB has read so far, or `Missing.Value`. */
  readonly days: number[] = [Missing.Value];
  bytes = 0;

  add(entries: Entries): void {
    for (const list of ['longTexts', 'dates'] as const) {
      for (const text of entries[list]) {
        this[list].push(text);
        this.bytes += BYTES_PER_ENTRY + text.length;
      }
    }
  }
}

/** Gives each cell the index that it will have in a dictionary that gets all the entries taken from here. */
export class Indexer {
  private readonly textIndexes = new Map<string, number>();
  private readonly dateIndexes = new Map<number, number>([[Missing.Value, 0]]);
  private fresh: Entries = { longTexts: [], dates: [] };

  indexOfText(text: string): number {
    return this.textIndexes.get(text) ?? this.add(this.textIndexes, 'longTexts', text, text);
  }

  indexOfDate(digits: number): number {
    return this.dateIndexes.get(digits) ?? this.add(this.dateIndexes, 'dates', digits, `${digits}`.padStart(8, '0'));
  }

  /** The entries made since the last call. */
  take(): Entries {
    const { fresh } = this;
    this.fresh = { longTexts: [], dates: [] };
    return fresh;
  }

  private add<Key>(indexes: Map<Key, number>, list: keyof Entries, key: Key, text: string): number {
    this.fresh[list].push(text);
    return indexes.set(key, indexes.size).size - 1;
  }
}
