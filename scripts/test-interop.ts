// npm run test:interop [-- filters]
import { buildForNode } from './lib/bundles';
import { inCache, run } from './lib/project';
import { pythonFor } from './lib/python';
import { runVitest } from './lib/suites';
import { ensureCommands } from './lib/system-packages';

const PYTHON_SOURCES = 'e2e/interop';
const BENCH_PEERS = 'e2e/bench';

export async function main(args: string[]): Promise<void> {
  await ensureCommands({ '7zz': '7zip' }, 'Testing the archives of saved workbooks');
  const python = await pythonFor('interop');
  await run(python, ['-m', 'ruff', 'check', '--no-cache', PYTHON_SOURCES, BENCH_PEERS]);
  await run(python, ['-m', 'ruff', 'format', '--no-cache', '--check', PYTHON_SOURCES, BENCH_PEERS]);
  // pandas, pyarrow and openpyxl ship no types.
  const mypyOptions = ['--strict', '--ignore-missing-imports', '--cache-dir', inCache('mypy-interop')];
  await run(python, ['-m', 'mypy', ...mypyOptions, PYTHON_SOURCES]);
  await buildForNode();
  await runVitest('interop', args, { TAMIZ_PYTHON: python });
}
