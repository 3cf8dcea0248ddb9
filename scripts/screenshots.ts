import { buildApp } from './lib/bundles';
import { electronLauncher } from './lib/electron';
import { runPlaywright } from './lib/suites';

export async function main(): Promise<void> {
  await buildApp();
  await runPlaywright('screenshots', [], { TAMIZ_LAUNCHER: JSON.stringify(await electronLauncher()) });
}
