import type { Message } from '../../../../shared/messages';
import { isTree, valueAt, type Tree } from '../../../../shared/settings/merge';

const MAX_EXPANSION = 5 * 2 ** 20;
/** An escaped opening, or a reference that holds no other. */
const REFERENCE = /\\\$\{|\$\{((?:[^${}]|\$(?!\{))*)\}/g;
/** Stands for a literal `${` until every reference is resolved. */
const LITERAL = '\0{';

type Path = readonly string[];
export type Fail = (path: Path, problem: Message) => never;

/** Resolves `${a.b}`, `${.sibling}` and `${oc.env:NAME,default}` as OmegaConf does, and refuses `???`. */
export function interpolator(root: Tree, fail: Fail): (path: Path) => unknown {
  const underWay = new Set<string>();
  let expanded = 0;

  function fromEnvironment(call: string, path: Path): unknown {
    const [name = '', ...rest] = call.split(',');
    const fallback = rest.join(',').trim();
    const value = process.env[name.trim()];
    if (value !== undefined) return value;
    if (!rest.length) fail(path, { code: 'reference_env', params: { name: name.trim() } });
    return fallback === 'null' ? null : fallback.replace(/^(["'])(.*)\1$/, '$2');
  }

  function lookUp(reference: string, path: Path): unknown {
    if (reference.startsWith('oc.env:')) return fromEnvironment(reference.slice('oc.env:'.length), path);
    const levelsUp = /^\.*/.exec(reference)?.[0].length ?? 0;
    const target = [...(levelsUp ? path.slice(0, -levelsUp) : []), ...reference.split(/[.[\]]/).filter(Boolean)];
    if (valueAt(root, target) === undefined) fail(path, { code: 'reference_unknown', params: { reference } });
    const value = resolve(target);
    expanded += JSON.stringify(value).length;
    if (expanded > MAX_EXPANSION) fail(path, { code: 'reference_runaway' });
    return value;
  }

  function resolveText(text: string, path: Path): unknown {
    if (text === '???') fail(path, { code: 'value_required', params: { key: path.join('.') } });
    const [first] = text.matchAll(REFERENCE);
    if (!first) return text.replaceAll(LITERAL, '${');
    if (first[0] === text && first[1] !== undefined) return lookUp(first[1].trim(), path);
    const replaced = text.replace(REFERENCE, (_, reference?: string) =>
      reference === undefined ? LITERAL : String(lookUp(reference.trim(), path)).replaceAll('${', LITERAL),
    );
    return resolveText(replaced, path);
  }

  function resolve(path: Path, value: unknown = valueAt(root, path)): unknown {
    if (Array.isArray(value)) return value.map((item, index) => resolve([...path, String(index)], item));
    if (isTree(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve([...path, key], item)]));
    if (typeof value !== 'string' || !/[{?]/.test(value)) return value;
    const key = path.join('.');
    if (underWay.has(key)) fail(path, { code: 'reference_circular' });
    underWay.add(key);
    const resolved = resolveText(value, path);
    underWay.delete(key);
    return resolved;
  }

  return (path) => resolve(path);
}

/** Makes every text in `value` come through interpolation unchanged. */
export function literally<T>(value: T): T {
  if (typeof value === 'string')
    return (value === '???' ? "${oc.env:,'???'}" : value.replaceAll('${', () => '\\${')) as T;
  if (Array.isArray(value)) return value.map(literally) as T;
  return isTree(value)
    ? (Object.fromEntries(Object.entries(value).map(([key, item]) => [key, literally(item)])) as T)
    : value;
}
