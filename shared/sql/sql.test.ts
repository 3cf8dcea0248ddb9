import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allOf, anyOf, cases, oneOf, withStages, zipStages } from './compose';
import { matches, replaceAll } from './functions';
import { exactNumber, identifier, join, name, sql } from './sql';
import { query } from './test-support';

const AWKWARD = ["'", "''", "O'Brien", '\\', "\\'", '"', '--', '/*', '$1', '${a}', '?', 'a\0b', '\0', '\n', 'ñ😀', ''];

describe('quoting', () => {
  test('any text comes back from DuckDB as it went in', async () => {
    const texts = [...AWKWARD, ...fc.sample(fc.string({ unit: 'binary' }), { seed: 1, numRuns: 200 })];
    expect(await query(sql`SELECT [${join(texts)}] AS texts`)).toEqual([{ texts }]);
  });

  test.each(['a"b', 'select', 'a b', "a'b", 'a`b', 'año'])('the column name %s stays a name', async (column) => {
    expect(await query(sql`SELECT 1 AS ${identifier(column)}`)).toEqual([{ [column]: 1 }]);
  });

  test('a negative number after a minus starts no comment', async () => {
    expect(await query(sql`SELECT 5 -${-2} AS a, 5 -${exactNumber('-2')} AS b`)).toEqual([{ a: 7, b: 7 }]);
  });

  test('Spark gets ASCII with its escapes and variables defused', () => {
    expect(sql`${'\'\\"${a}ñ\n'}`.render('spark')).toBe(String.raw`'\'\\\"$\u007ba}\u00f1\u000a'`);
    expect(identifier('a`b').render('spark')).toBe('`a``b`');
  });

  test('unquoted names and numbers take nothing else', () => {
    expect(() => name('a; b')).toThrow('Not a plain SQL name');
    expect(() => exactNumber('1e3')).toThrow('Not a plain number');
  });
});

describe('composing', () => {
  test('empty lists have their neutral values', async () => {
    const values = join([anyOf([]), allOf([]), oneOf(sql`1`, []), cases([], true)]);
    expect(await query(sql`SELECT [${values}] AS v`)).toEqual([{ v: [false, true, false, true] }]);
  });

  test('a stage sees the columns of earlier ones', async () => {
    const stages = zipStages([{ b: sql`a + 1` }, { d: sql`b * c` }], [{ c: sql`a + 2` }]);
    expect(await query(sql`FROM ${withStages(sql`(SELECT 1 AS a)`, stages)}`)).toEqual([{ a: 1, b: 2, c: 3, d: 6 }]);
  });

  test('patterns match whole texts, and replace everywhere', async () => {
    expect(
      await query(sql`SELECT ${matches(sql`'ab'`, 'a|b')} AS m, ${replaceAll(sql`'a1b2'`, '([0-9])', '<$1>')} AS r`),
    ).toEqual([{ m: false, r: 'a<1>b<2>' }]);
  });
});
