// Compiling the bundle is an eighth of a run on a few hundred rows, and Node 20 keeps no compiled code between runs.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

export const cachePathOf = (bundle: string): string => `${bundle}.cache`;

function readCache(bundle: string): Buffer {
  try {
    return readFileSync(cachePathOf(bundle));
  } catch {
    return Buffer.alloc(0);
  }
}

/** Runs a CommonJS bundle, from its cache where that fits. Returns what makes a cache of all that has run by then. */
export function runBundle(bundle: string): () => Buffer {
  const source = readFileSync(bundle);
  // V8 checks its own version and flags, but of the source only the length.
  const label = createHash('sha256')
    .update(`${process.version} ${process.platform} ${process.arch}`)
    .update(source)
    .digest();
  const cache = readCache(bundle);
  const cachedData = cache.subarray(0, label.length).equals(label) ? cache.subarray(label.length) : undefined;
  const script = new Script(`(function (require, module, __dirname) {${source.toString()}\n})`, {
    filename: bundle,
    cachedData,
  });
  (script.runInThisContext() as (require: NodeJS.Require, module: object, folder: string) => void)(
    createRequire(bundle),
    {},
    dirname(bundle),
  );
  return () => Buffer.concat([label, script.createCachedData()]);
}
