import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { copyCheckout } from '../../scripts/lib/checkout';
import { filesUnder, input, makeFolder, removeFolder, ROOT } from '../support/files';

const folder = makeFolder();
afterAll(() => removeFolder(folder));

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(lifecycle|package|config_local_prefix)|^NODE_ENV$/.test(name)),
);
const shell = (command: string, cwd: string) =>
  execSync(command, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });

function installAndRun(name: string, source: string) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  cpSync(input('excel-spanish.csv'), join(project, 'in.csv'));
  shell(`npm install --no-audit --no-fund "${source}"`, project);
  expect(readdirSync(join(project, 'node_modules')).filter((entry) => !/^(\.|detect-libc$)/.test(entry))).toEqual([
    '@duckdb',
    'tamiz',
  ]);
  expect(
    filesUnder(join(project, 'node_modules', 'tamiz')).filter(
      (file) => !/^(config\/|dist\/[^/]+$|LICENSE|README.md|package.json)/.test(file),
    ),
  ).toEqual([]);
  expect(JSON.parse(shell('npx --no-install tamiz run in.csv --profile lakehouse --json', project)).rows).toMatchObject(
    { read: 9, exported: 6 },
  );
  expect(existsSync(join(project, 'data', 'processed', 'data_ventas_depurado', '_delta_log'))).toBe(true);
  return project;
}

test('the tarball runs on plain Node, from the command line and from a typed program', () => {
  shell(`npm pack --pack-destination "${folder}"`, ROOT);
  const project = installAndRun(
    'from-tarball',
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
    ),
  );
  writeFileSync(
    join(project, 'job.mts'),
    `import { history, run, TamizError, undo } from 'tamiz';
     const { rows } = await run({ input: 'in.csv', output: 'out', profile: 'warehouse', settings: { rules: { duplicate: 'off' } } });
     const undone = await undo({ output: 'out' });
     const failure = await run({ input: 'absent.csv' }).catch((error: unknown) => error instanceof TamizError && [error.code, error.exitCode]);
     // @ts-expect-error The declarations must be strict enough to catch this.
     void rows.exportd;
     console.log(JSON.stringify([rows.exported, undone.profile, (await history({ output: 'out' }))[0]?.state, failure]));`,
  );
  execFileSync(
    process.execPath,
    [join(ROOT, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'job.mts'],
    { cwd: project },
  );
  expect(JSON.parse(shell('node job.mjs', project))).toEqual([7, 'warehouse', 'undone', ['input_missing', 1]]);
});

test('an install from a git URL builds itself', () => {
  const repository = join(folder, 'repository');
  copyCheckout(repository);
  shell(
    'git init -q && git add . && git -c user.name=test -c user.email=test@example.invalid commit -qm copy',
    repository,
  );
  installAndRun('from-git', `git+${pathToFileURL(repository).href}`);
});
