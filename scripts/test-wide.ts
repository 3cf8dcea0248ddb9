// npm run test:wide [-- core|app [filters]]: what npm test only samples or leaves out for its size.
import { buildApp } from './lib/bundles';
import { runAppTests, runVitest } from './lib/suites';

export async function main([part, ...filters]: string[]): Promise<void> {
  await buildApp();
  if (part !== 'app') await runVitest('core', ['--tagsFilter=sampled || large', ...filters], { TAMIZ_TEST_WIDE: '1' });
  if (part !== 'core') await runAppTests('wide', filters);
}
