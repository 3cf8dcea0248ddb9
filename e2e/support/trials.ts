// Random tests are the same on every run. These two variables make a longer or a different search.
export const SEED = Number(process.env.TAMIZ_TEST_SEED ?? 4);
export const DEPTH = Number(process.env.TAMIZ_TEST_DEPTH ?? 1);
