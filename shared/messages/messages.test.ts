import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { IntlMessageFormat } from 'intl-messageformat';
import { expect, test } from 'vitest';
import { isMessageId, LANGUAGES, MESSAGES, patternOf } from './index';
import { SPARK_ERRORS } from './spark-errors';

const IDS = Object.keys(MESSAGES).filter(isMessageId);

const treeOf = (pattern: string) => JSON.stringify(new IntlMessageFormat(pattern, 'en', undefined, { ignoreTag: true }).getAst());
const argumentsOf = (pattern: string) => [...new Set(treeOf(pattern).match(/(?<="type":[1-6],"value":")\w+/g))].sort();
const wordsOf = (pattern: string) => treeOf(pattern).match(/(?<="type":0,"value":")[^"]+/g)?.join('{') ?? '';

test('no id is defined twice, where the later would silently win', () => {
  const texts = readdirSync(__dirname).map((name) => readFileSync(join(__dirname, name), 'utf8'));
  const ids = texts.flatMap((text) => text.match(/^ {2}\w+(?=: \[')/gm) ?? []);
  expect(ids.length).toBeGreaterThan(500);
  expect(ids.filter((id, at) => ids.indexOf(id) < at)).toEqual([]);
});

test.for(['terminal', 'window'] as const)('every message for the %s parses, and takes the same values in both languages', (audience) => {
  expect(argumentsOf(patternOf('export_done', 'en', audience))).toEqual(['partitions', 'path', 'rows']);
  for (const id of IDS) {
    const [english, spanish] = LANGUAGES.map((language) => patternOf(id, language, audience));
    expect(argumentsOf(spanish!), id).toEqual(argumentsOf(english!));
    expect(english! + spanish, id).not.toMatch(/\[\[|\]\]|\|/);
  }
});

test('the window names no key or flag, but where only a recipe file or the command line has the setting', () => {
  const ofRecipeFiles = ['out_of_memory', 'errors_folder_apart', 'partition_column_invalid', 'expected_column', 'expected_slice_columns', 'expected_test', 'list_faults_unsupported'];
  const ofCommandLine = ['input_required', 'argument_stray', 'option_needs_spark', 'review_edited', 'settings_none', 'show_more', 'rest_in_json', 'slices_more', 'notices_more', 'command_impossible', 'folder_columns_left', 'source_with_totals'];
  const keyOrFlag = /\b(input|output|quality|rules|lists|engine|paths|history)\.[a-z{]|\b(?!fecha_proceso)[a-z]+_[a-z]+|--[a-z]/;
  const naming = IDS.filter((id) => !(id in SPARK_ERRORS) && LANGUAGES.some((language) => keyOrFlag.test(wordsOf(patternOf(id, language, 'window')))));
  expect(naming.sort()).toEqual([...ofRecipeFiles, ...ofCommandLine].sort());
});
