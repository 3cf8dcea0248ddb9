// npm test [-- core|app [filters]]
import { buildApp, buildForNode } from './lib/bundles';
import { runAppTests, runVitest } from './lib/suites';

export async function main([part, ...filters]: string[]): Promise<void> {
  if (!process.env.TAMIZ_REFERENCE_DIR)
    console.error('TAMIZ_REFERENCE_DIR is unset: the tests on the real file are skipped.');
  // See e2e/support/cli.ts.
  process.env.TAMIZ_TEST_SHARE_LAUNCH ??= '1';
  await buildForNode();
  if (part !== 'app') await runVitest('core', ['--tagsFilter=!large', ...filters]);
  if (part === 'core') return;
  await buildApp();
  await runAppTests('app', filters);
}
