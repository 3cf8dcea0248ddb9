import { IntlMessageFormat } from 'intl-messageformat';
import { expect, test } from 'vitest';
import { MESSAGES } from './index';

function argumentsOf(pattern: string) {
  const tree = JSON.stringify(new IntlMessageFormat(pattern, 'en', undefined, { ignoreTag: true }).getAst());
  return [...new Set([...tree.matchAll(/"type":[1-6],"value":"(\w+)"/g)].map(([, name]) => name))].sort();
}

test('every message parses, and takes the same values in both languages', () => {
  expect(argumentsOf(MESSAGES.export_done[0])).toEqual(['partitions', 'path', 'rows']);
  for (const [id, [english, spanish]] of Object.entries(MESSAGES)) expect(argumentsOf(spanish), id).toEqual(argumentsOf(english));
});
