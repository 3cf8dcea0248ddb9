import { readFileSync, statSync } from 'node:fs';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document } from 'yaml';
import { describeError, TamizError } from '../../../../shared/errors';
import { isTree, merge, treeWith, type Tree } from '../../../../shared/settings/merge';
import { decodeMixed } from '../../sources/encoding';
import { explained } from '../../system/system-errors';

const MAX_BYTES = 5 * 2 ** 20;
/** With the corrections that Tamiz wrote. */
const MAX_FILE_BYTES = 100 * 2 ** 20;
const MAX_ALIASES = 100;
const MAX_DEPTH = 32;

export interface Layer {
  values: Tree;
  /** Where a key is set, as `file:line` or the argument itself. */
  locate: (path: readonly PropertyKey[]) => string;
}

function parse(text: string, lineCounter: LineCounter): Document {
  // The library's own check for repeated keys takes quadratic time.
  return parseDocument(text, { lineCounter, merge: true, prettyErrors: false, uniqueKeys: false });
}

function toValue(document: Document, at: (offset: number) => string): unknown {
  const invalid = (offset: number, detail: string): TamizError =>
    new TamizError('yaml_invalid', { where: at(offset), detail });
  const [error] = document.errors;
  if (error) throw invalid(error.pos[0], error.message);
  visit(document, {
    // A code such as 007 or 1E3 must not turn into another text by way of a number.
    Scalar(_, node) {
      if (typeof node.value === 'number' && node.source !== String(node.value)) node.value = node.source;
    },
    Map(_, node) {
      const seen = new Set<unknown>();
      for (const { key } of node.items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value))
          throw new TamizError('yaml_repeated_key', { where: at(key.range?.[0] ?? 0), key: String(key.value) });
        seen.add(key.value);
      }
    },
  });
  try {
    const value: unknown = document.toJS({ maxAliasCount: MAX_ALIASES });
    if (isTooDeep(value, MAX_DEPTH)) throw new TamizError('yaml_aliases', { where: at(0) });
    return value;
  } catch (cause) {
    if (/Excessive alias/.test(describeError(cause))) throw new TamizError('yaml_aliases', { where: at(0) });
    throw cause instanceof TamizError ? cause : invalid(0, describeError(cause));
  }
}

/** An alias inside its own anchor makes a value without end. */
const isTooDeep = (value: unknown, depth: number): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (depth === 0 || Object.values(value).some((inner) => isTooDeep(inner, depth - 1)));

function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair?.key ?? node;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

function readText(path: string): string {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) throw new TamizError('yaml_too_large', { path });
    const bytes = readFileSync(path);
    // Notepad and PowerShell also save as UTF-16 or Windows-1252.
    if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
    if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder('utf-16be').decode(bytes);
    return decodeMixed(bytes).replace(/^\ufeff/, '');
  } catch (error) {
    throw explained(error, 'config_unreadable', path);
  }
}

/** Takes off a last section of corrections where each is one line of JSON. They may be too many for the YAML parser. */
function splitCorrections(text: string): { yaml: string; corrections?: unknown[] } {
  const start = text.search(/^corrections:\n {2}- \{"/m);
  if (start < 0) return { yaml: text };
  try {
    const lines = text.slice(start).trimEnd().split('\n').slice(1);
    const corrections = lines.map((line): unknown => JSON.parse(line.startsWith('  - ') ? line.slice(4) : ''));
    return { yaml: `${text.slice(0, start)}corrections:`, corrections };
  } catch {
    return { yaml: text };
  }
}

export function fileLayer(path: string): Layer {
  const lineCounter = new LineCounter();
  const { yaml, corrections } = splitCorrections(readText(path).replace(/\r\n?/g, '\n'));
  if (yaml.length > MAX_BYTES) throw new TamizError('yaml_too_large', { path });
  const document = parse(yaml, lineCounter);
  const at = (offset: number, below = 0): string => `${path}:${lineCounter.linePos(offset).line + below}`;
  const values = toValue(document, at) ?? {};
  if (!isTree(values)) throw new TamizError('yaml_not_a_map', { path });
  if (corrections && isTooDeep(corrections, MAX_DEPTH)) throw new TamizError('yaml_aliases', { where: at(0) });
  return {
    values: corrections ? { ...values, corrections } : values,
    locate: (keys) =>
      at(offsetOf(document, keys), corrections && keys[0] === 'corrections' ? Number(keys[1] ?? -1) + 1 : 0),
  };
}

/** One `key=value` argument. Lists, maps, quotes and keywords are read as YAML; all else is text as it stands. */
export function overrideLayer(argument: string): Layer {
  const [key = '', ...rest] = argument.split('=');
  const text = rest.join('=');
  const isYaml = /^(\[.*\]|\{.*\}|".*"|'.*'|null|~|true|false)$/is.test(text);
  const value = isYaml ? toValue(parse(text, new LineCounter()), () => argument) : text;
  return { values: treeWith(key.split('.'), value), locate: () => argument };
}

export const plainLayer = (values: object, origin: string): Layer => ({ values: { ...values }, locate: () => origin });

export const mergeAll = (layers: readonly Layer[]): Tree =>
  layers.reduce<Tree>((merged, layer) => merge(merged, layer.values), {});
