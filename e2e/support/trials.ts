// Random tests are the same on every run. These two variables make a longer or a different search.
export const SEED = Number(process.env.TAMIZ_TEST_SEED ?? 4);
export const DEPTH = Number(process.env.TAMIZ_TEST_DEPTH ?? 1);

/** For a test of many cases: `npm test` tries some of them, and `npm run test:wide` all. */
export const SAMPLED = { tags: ['sampled'] };
/** For a test whose size or length is its point. Only `npm run test:wide` runs it. */
export const LARGE = { tags: ['large'] };
const isWide = !!process.env.TAMIZ_TEST_WIDE;

export const trials = (all: number) => Math.ceil((all * DEPTH) / (isWide ? 1 : 5));

export const casesOf = <T>(all: readonly T[], isUsual: (one: T, at: number) => boolean) =>
  isWide ? [...all] : all.filter(isUsual);

export const firstOf = <const T>(all: readonly T[]) => casesOf(all, (_, at) => at === 0);
export const lastOf = <const T>(all: readonly T[]) => casesOf(all, (_, at) => at === all.length - 1);
