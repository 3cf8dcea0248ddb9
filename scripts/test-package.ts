// npm run test:package [-- flags of npm run package]: builds the npm and desktop packages, installs them and uses them.
import { buildForNode } from './lib/bundles';
import { runPlaywright, runVitest } from './lib/suites';
import { main as buildPackages } from './package';

export async function main(args: string[]): Promise<void> {
  await buildForNode();
  await runVitest('tarball', []);
  await buildPackages(args);
  await runPlaywright('package', [], {});
}
