// node scripts/run.mjs NAME [arguments]: runs NAME.ts, from scripts/. It is plain JavaScript because it must work
// in a fresh clone, where it first installs the packages that compile the rest.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

const { dependencies, devDependencies } = manifestIn(root);

function isInstalled([name, version]) {
  const folder = join(root, 'node_modules', name);
  return existsSync(join(folder, 'package.json')) && manifestIn(folder).version === version;
}

const hasPackages = () => Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled);

function install() {
  console.error('Installing packages…');
  const options = { cwd: root, stdio: ['ignore', 2, 2], shell: true };
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', options);
  // npm 10 can end with 0 where it could not reach the registry.
  if (status !== 0 || !hasPackages()) {
    console.error('The packages could not be installed, for the reason that npm gives above.');
    process.exit(1);
  }
}

if (parseInt(process.versions.node, 10) < 20) {
  console.error(`Tamiz needs Node 20.19 or a later 20, or 22.12 or later, and this is ${process.version}.`);
  process.exit(1);
}
// `prepare` runs inside an install.
if (process.env.npm_lifecycle_event !== 'prepare' && !hasPackages()) install();

const require = createRequire(import.meta.url);
const [name, ...args] = process.argv.slice(2);
const { outputFiles } = require('esbuild').buildSync({
  entryPoints: [join(root, 'scripts', `${name}.ts`)],
  bundle: true,
  packages: 'external',
  platform: 'node',
  loader: { '.py': 'text' },
  write: false,
});
const script = { exports: {} };
new Function('module', 'require', '__dirname', outputFiles[0].text)(script, require, join(root, 'scripts'));
try {
  await script.exports.main(args);
} catch (error) {
  console.error(error.name === 'ScriptError' ? error.message : error);
  process.exitCode = error.exitCode ?? 1;
}
