// A recipe may hold many thousands of corrections, and goes with every request. These keep that cheap.
import { isTree } from './settings/merge';

const FEW = 200;

const numbers = new WeakMap<object, number>();
let lastNumber = 0;

/** Like JSON, but a long list of corrections is told by its identity. */
export const keyOf = (value: unknown): string =>
  JSON.stringify(value, (key, inner: unknown) => {
    if (key !== 'corrections' || !Array.isArray(inner) || inner.length <= FEW) return inner;
    if (!numbers.has(inner)) numbers.set(inner, ++lastNumber);
    return numbers.get(inner);
  });

function withCorrections<Input>(input: Input, convert: (corrections: unknown) => unknown): Input {
  if (!isTree(input) || !isTree(input.recipe) || !input.recipe.corrections) return input;
  return { ...input, recipe: { ...input.recipe, corrections: convert(input.recipe.corrections) } };
}

/** Keeps the latest answer, since requests come in bursts with one recipe. */
export function latestOnly<From, To>(convert: (from: From) => To): (from: From) => To {
  let latest: { from: From; to: To } | undefined;
  return (from) => (latest = latest && latest.from === from ? latest : { from, to: convert(from) }).to;
}

const [asText, fromText] = [
  latestOnly((list: unknown) => JSON.stringify(list)),
  latestOnly((text: unknown): unknown => (typeof text === 'string' ? JSON.parse(text) : text)),
];

/** One text crosses processes far sooner than as many objects. */
export const packed = <Input>(input: Input): Input => withCorrections(input, asText);
export const unpacked = <Input>(input: Input): Input => withCorrections(input, fromText);
