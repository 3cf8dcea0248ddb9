// Writes values and modules as Python source.

/** What JSON can hold. */
export type Plain = string | number | boolean | null | undefined | readonly Plain[] | { readonly [key: string]: Plain };

const WIDTH = 120;
const INDENT = '    ';

/** JSON's strings are also Python's. */
export function pythonValue(value: Plain, indent = ''): string {
  if (value === null || value === undefined) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'object') return JSON.stringify(value);
  const isList = Array.isArray(value);
  const items = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(
      ([key, item]: [string, Plain]) => (isList ? '' : `${JSON.stringify(key)}: `) + pythonValue(item, indent + INDENT),
    );
  const [open, close] = isList ? '[]' : '{}';
  const flat = `${open}${items.join(', ')}${close}`;
  if (flat.length + indent.length < WIDTH - 30 && !flat.includes('\n')) return flat;
  return `${open}\n${items.map((item) => `${indent}${INDENT}${item},\n`).join('')}${indent}${close}`;
}

/** Long text stays as it reads, unless a raw string cannot hold it. */
export const pythonText = (text: string): string =>
  /"""|[^\P{Cc}\n]/u.test(text) ? JSON.stringify(text) : `r"""\n${text}\n"""`;

const IMPORT = /^(?:from \S+ )?import .*\n/gm;

/** Makes one file of several modules: their imports come first, and those of each other go. */
export function joinModules(modules: readonly string[]): { imports: string; body: string } {
  const sources = modules.map((source) => source.replaceAll('\r\n', '\n'));
  const names = new Map<string, Set<string>>();
  for (const line of sources.join('').match(IMPORT) ?? []) {
    const [, from = '', list = ''] = /^(from \S+ )?import (.*)/.exec(line) ?? [];
    const key = from ? `${from}import ` : `import ${list}`;
    if (!from.startsWith('from .'))
      names.set(key, new Set([...(names.get(key) ?? []), ...(from ? list.split(', ') : [])]));
  }
  const lines = [...names].map(([start, members]) => start + [...members].sort().join(', '));
  const rank = (line: string): number => (line.includes('__future__') ? 0 : line.startsWith('import') ? 1 : 2);
  const asSection = (source: string): string =>
    source
      .replace(IMPORT, '')
      .replace(/^"""(.*)"""\n+/, '# ---- $1\n\n\n')
      .trimEnd();
  return {
    imports: lines
      .sort()
      .sort((a, b) => rank(a) - rank(b))
      .join('\n'),
    body: sources.map(asSection).join('\n\n\n'),
  };
}
