import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../electron/cli/program';
import { RULE_IDS } from '../shared/catalogue/rules';
import { inProject } from './lib/project';
import { generatedFiles } from './lib/reference-tables';

const read = (path: string) => readFileSync(path, 'utf8');

test('the reference tables and the JSON Schema match the catalogues (npm run docs rewrites them)', () => {
  for (const [path, content] of generatedFiles()) expect(read(path), path).toBe(content);
});

test('each rule and each flag is explained', () => {
  const explanations = read(inProject('docs/rules.md')).split('<!-- end -->')[1];
  for (const id of RULE_IDS) expect(explanations).toContain(`\`${id}\``);
  const flags = createProgram().commands.flatMap(({ options }) => options.map(({ long }) => long));
  for (const flag of flags) expect(read(inProject('docs/command-line.md'))).toContain(flag);
});

const anchorsOf = (path: string) =>
  (read(path).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file, and to a heading that it has', () => {
  const pages = ['README.md', ...readdirSync(inProject('docs')).map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith('.md'),
  );
  const targets = pages.flatMap((page) =>
    [...read(inProject(page)).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) =>
      join(dirname(inProject(page)), link!),
    ),
  );
  for (const page of pages.map((name) => inProject(name)))
    for (const [, file, anchor] of read(page).matchAll(/\]\(([\w./-]*)#([^)]+)\)/g))
      expect(anchorsOf(file ? join(dirname(page), file) : page), page).toContain(anchor);
  expect(targets.length).toBeGreaterThan(pages.length);
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});
