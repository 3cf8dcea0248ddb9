import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { IntlMessageFormat } from 'intl-messageformat';
import { expect, test } from 'vitest';
import { MESSAGES } from './index';

function argumentsOf(pattern: string) {
  const tree = JSON.stringify(new IntlMessageFormat(pattern, 'en', undefined, { ignoreTag: true }).getAst());
  return [...new Set([...tree.matchAll(/"type":[1-6],"value":"(\w+)"/g)].map(([, name]) => name))].sort();
}

test('no id is defined twice, where the later would silently win', () => {
  const texts = readdirSync(__dirname).map((name) => readFileSync(join(__dirname, name), 'utf8'));
  const ids = texts.flatMap((text) => text.match(/^ {2}\w+(?=: \[')/gm) ?? []);
  expect(ids.length).toBeGreaterThan(500);
  expect(ids.filter((id, at) => ids.indexOf(id) < at)).toEqual([]);
});

test('every message parses, and takes the same values in both languages', () => {
  expect(argumentsOf(MESSAGES.export_done[0])).toEqual(['partitions', 'path', 'rows']);
  for (const [id, [english, spanish]] of Object.entries(MESSAGES)) expect(argumentsOf(spanish), id).toEqual(argumentsOf(english));
});
