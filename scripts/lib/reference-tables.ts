// The docs' reference tables, from the catalogues. Each stands in a page between `<!-- generated: NAME -->` and `<!-- end -->`.
import { readdirSync, readFileSync } from 'node:fs';
import { withoutData } from '../../electron/pipeline/folder/layout/target';
import { configFiles, jobOf } from '../../electron/pipeline/settings/resolve';
import { CHECK_IDS, CHECKS } from '../../shared/catalogue/checks';
import { COLUMN_IDS, COLUMNS, type ColumnId } from '../../shared/catalogue/columns';
import { columnHeadings } from '../../shared/catalogue/output-columns';
import { defaultSeverity, RULE_IDS, RULES } from '../../shared/catalogue/rules';
import { english } from '../../shared/messages';
import { valueAt } from '../../shared/settings/merge';
import { markdownTable } from './markdown';
import { inProject } from './project';
import { recipeSchema, type JsonSchema } from './recipe-schema';

const code = (text: string): string => `\`${text}\``;

function typeOf(id: ColumnId): string {
  const context = withoutData(jobOf({}));
  return COLUMNS[id].define(context, { deliveryType: '' }).type;
}

function rules(): string {
  const rows = RULE_IDS.map((id) => [code(id), english(`rule_${id}`), RULES[id].severity]);
  return markdownTable(['Rule', 'In the window', 'Default'], rows);
}

function profile(name: string): string {
  const { profile: definition, settings } = jobOf({ profile: name });
  const { layout, checks } = definition;
  const differing = RULE_IDS.filter((id) => settings.rules[id] !== defaultSeverity(id)).map(
    (id) => `${code(id)}: ${settings.rules[id]}`,
  );
  const columns = columnHeadings(definition, settings).map(({ name: column, type, id }) => {
    const isUsual = !id || type === typeOf(id);
    return `${code(column)} (${id}${isUsual ? '' : `, as ${type}`})`;
  });
  return [
    `## ${name}`,
    [
      `- Format: ${settings.output.format}`,
      `- Clean rows: ${code(layout.clean)}`,
      `- Rejected rows: ${code(layout.rejected)}, with the reason in ${code(definition.reason_column)}`,
      `- Metrics: ${code(definition.metrics)}`,
      ...(differing.length ? [`- Rules that differ: ${differing.join(', ')}`] : []),
      ...(checks.length ? [`- Checks: ${checks.map(code).join(', ')}`] : []),
      `- Columns: ${columns.join(', ')}`,
    ].join('\n'),
  ].join('\n\n');
}

function settingRows({ properties = {} }: JsonSchema, path: string[] = []): string[][] {
  return Object.entries(properties).flatMap(([key, node]) => {
    if (typeof node !== 'object') return [];
    if (!node.description) return settingRows(node, [...path, key]);
    const isPerEntry = node.properties !== undefined;
    const value = isPerEntry ? '' : code(JSON.stringify(valueAt(jobOf({}).settings, [...path, key])));
    return [[code([...path, key, ...(isPerEntry ? ['*'] : [])].join('.')), value, node.description]];
  });
}

const TABLES: Record<string, () => string> = {
  rules,
  profiles: () => [...configFiles('profiles').keys()].map(profile).join('\n\n'),
  values: () =>
    markdownTable(
      ['Value', 'Type', 'Meaning'],
      COLUMN_IDS.map((id) => [code(id), typeOf(id), COLUMNS[id].about]),
    ),
  checks: () =>
    markdownTable(
      ['Check', 'Every exported row has'],
      CHECK_IDS.map((id) => [code(id), CHECKS[id].about]),
    ),
  settings: () => markdownTable(['Key', 'Default', 'Meaning'], settingRows(recipeSchema())),
};

function withTables(page: string): string {
  return page.replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => {
      const table = TABLES[name];
      if (!table) throw new Error(`There is no generated table named ${name}`);
      return `${start}\n${table()}\n${end}`;
    },
  );
}

/** Each file that is generated wholly or in part, with what it should hold. */
export function generatedFiles(): [path: string, content: string][] {
  const pages = readdirSync(inProject('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => inProject('docs', name));
  return [
    [inProject('config', 'recipe.schema.json'), `${JSON.stringify(recipeSchema(), null, 2)}\n`],
    ...pages.map((path): [string, string] => [path, withTables(readFileSync(path, 'utf8'))]),
  ];
}
