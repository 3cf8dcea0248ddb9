import { buildApp } from './lib/bundles';
import { runAppTests } from './lib/suites';

export async function main(): Promise<void> {
  await buildApp();
  await runAppTests('screenshots', []);
}
