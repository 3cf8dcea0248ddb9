export type Tree = Record<string, unknown>;

export const isTree = (value: unknown): value is Tree =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Maps merge; lists and everything else are replaced. */
export function merge<T extends object>(lower: T, upper: T): T {
  const merged = new Map<string, unknown>(Object.entries(lower));
  for (const [key, value] of Object.entries(upper)) {
    const below = merged.get(key);
    if (value !== undefined) merged.set(key, isTree(below) && isTree(value) ? merge(below, value) : value);
  }
  return Object.fromEntries(merged) as T;
}

export function valueAt(tree: unknown, path: readonly PropertyKey[]): unknown {
  let value = tree;
  for (const key of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<PropertyKey, unknown>)[key];
  }
  return value;
}

/** The tree that holds only `value`, at `path`. */
export const treeWith = (path: readonly string[], value: unknown): Tree =>
  path.reduceRight((inner, key) => ({ [key]: inner }), value) as Tree;

/** Every value that is not a map, with its path. */
export const leaves = (tree: object, prefix: readonly string[] = []): [path: string[], value: unknown][] =>
  Object.entries(tree).flatMap(([key, value]): [string[], unknown][] =>
    isTree(value) ? leaves(value, [...prefix, key]) : [[[...prefix, key], value]],
  );
