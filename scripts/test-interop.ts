// npm run test:interop [-- filters]
import { existsSync } from 'node:fs';
import { buildForNode } from './lib/bundles';
import { hasCommand, inCache, run, ScriptError } from './lib/project';
import { pythonFor } from './lib/python';
import { runVitest } from './lib/suites';
import { ensureCommands, installFromCondaForge } from './lib/system-packages';

const PYTHON_SOURCES = 'e2e/interop';
const BENCH_PEERS = 'e2e/bench';

/** The interpreter that runs the Power Query queries parses them on Node 22 or later. */
async function nodeForQueries(): Promise<string> {
  if (parseInt(process.versions.node, 10) >= 22) return process.execPath;
  const node = inCache('node-22', 'bin', 'node');
  if (existsSync(node)) return node;
  if (!hasCommand('micromamba')) throw new ScriptError('This suite needs Node 22 or later, or micromamba to fetch it.');
  await installFromCondaForge(inCache('node-22'), ['nodejs=22']);
  return node;
}

export async function main(args: string[]): Promise<void> {
  await ensureCommands({ '7zz': '7zip' }, 'Testing the archives of saved workbooks');
  const python = await pythonFor('interop');
  await run(python, ['-m', 'ruff', 'check', '--no-cache', PYTHON_SOURCES, BENCH_PEERS]);
  await run(python, ['-m', 'ruff', 'format', '--no-cache', '--check', PYTHON_SOURCES, BENCH_PEERS]);
  // pandas, pyarrow and openpyxl ship no types.
  const mypyOptions = ['--strict', '--ignore-missing-imports', '--cache-dir', inCache('mypy-interop')];
  await run(python, ['-m', 'mypy', ...mypyOptions, PYTHON_SOURCES]);
  await buildForNode();
  await runVitest('interop', args, { TAMIZ_PYTHON: python, MQUERY_NODE: await nodeForQueries() });
}
