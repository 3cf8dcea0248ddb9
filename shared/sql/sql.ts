export type Engine = 'duckdb' | 'spark';

/** A piece of SQL. Only the helpers in this file make one, so text cannot become SQL by accident. */
class Fragment {
  constructor(readonly render: (engine: Engine) => string) {}
}

export type Sql = Fragment;
export type SqlValue = Sql | string | number | boolean | null;

function textLiteral(text: string, engine: Engine): string {
  if (engine === 'duckdb') {
    const quoted = `'${text.replaceAll("'", "''")}'`;
    return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
  }
  // Spark reads backslash escapes and substitutes ${…}, even inside a literal.
  const escaped = text
    .replace(/[\\'"]/g, '\\$&')
    .replace(/[^ -~]|(?<=\$)\{/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${escaped}'`;
}

/** The space keeps a minus before the number from starting a comment. */
const numberLiteral = (text: string): string => (text.startsWith('-') ? ` ${text}` : text);

function renderValue(value: SqlValue, engine: Engine): string {
  if (value instanceof Fragment) return value.render(engine);
  if (typeof value === 'string') return textLiteral(value, engine);
  return value === null ? 'NULL' : numberLiteral(String(value));
}

/** Interpolated values become literals; only other fragments are spliced in. */
export function sql(strings: TemplateStringsArray, ...values: SqlValue[]): Sql {
  return new Fragment((engine) =>
    values.reduce<string>((text, value, at) => text + renderValue(value, engine) + strings[at + 1], strings[0] ?? ''),
  );
}

/** A quoted name, for names that come from users or their files. */
export function identifier(name: string): Sql {
  return new Fragment((engine) => {
    const quote = engine === 'duckdb' ? '"' : '`';
    return quote + name.replaceAll(quote, quote + quote) + quote;
  });
}

/** One of Tamiz's own column or table names, unquoted so that generated jobs stay readable. */
export function name(text: string): Sql {
  if (!/^[a-z_][a-z0-9_]*$/.test(text)) throw new Error(`Not a plain SQL name: ${text}`);
  return new Fragment(() => text);
}

/** An exact numeric literal, for values that a JavaScript number cannot hold. */
export function exactNumber(text: string): Sql {
  if (!/^-?\d+(\.\d+)?$/.test(text)) throw new Error(`Not a plain number: ${text}`);
  return new Fragment(() => numberLiteral(text));
}

export function join(values: readonly SqlValue[], separator: Sql = sql`, `): Sql {
  return new Fragment((engine) => values.map((value) => renderValue(value, engine)).join(separator.render(engine)));
}

/** The dialect seam: the same meaning, spelled for each engine. */
export function byEngine(spellings: Record<Engine, Sql>): Sql {
  return new Fragment((engine) => spellings[engine].render(engine));
}
