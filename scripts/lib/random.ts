export interface Random {
  /** From 0 up to 1. */
  next: () => number;
  below: (limit: number) => number;
  pick: <T>(values: readonly T[]) => T;
}

/** A linear congruential generator, which gives the same data on every machine. */
export function seededRandom(seed: number): Random {
  let state = seed;
  const next = (): number => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const below = (limit: number): number => Math.floor(next() * limit);
  return { next, below, pick: <T>(values: readonly T[]) => values[below(values.length)] as T };
}
