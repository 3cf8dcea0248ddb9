// Makes the .deb from the unpacked app, since electron-builder's own .deb target downloads its tools.
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ICON, MAINTAINER } from './builder-config';
import { inCache, inProject, run, TO_STDERR } from './project';
import { ensureCommands } from './system-packages';

type MakeDeb = (options: Record<string, string | string[]>) => Promise<unknown>;

const UNPACKED = inProject('release', process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`);

/** The tool names the systems that it runs on. As one of the project's packages it would stop `npm ci` on Windows. */
async function fetchTool(): Promise<MakeDeb> {
  const folder = inCache('deb-tool');
  cpSync(inProject('scripts', 'deb-tool'), folder, { recursive: true });
  await run(
    'npm',
    ['ci', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'],
    TO_STDERR,
  );
  return createRequire(join(folder, 'package.json'))('electron-installer-debian') as MakeDeb;
}

export async function buildDeb(): Promise<void> {
  await ensureCommands({ fakeroot: 'fakeroot', 'dpkg-deb': 'dpkg' }, 'Making the .deb');
  const makeDeb = await fetchTool();
  await makeDeb({
    src: UNPACKED,
    dest: inProject('release'),
    arch: process.arch === 'x64' ? 'amd64' : process.arch,
    bin: 'bin/tamiz',
    icon: inProject(ICON),
    maintainer: MAINTAINER,
    genericName: 'Delivery data preparation',
    categories: ['Office'],
    mimeType: ['text/csv'],
    depends: ['libasound2 | libasound2t64'],
    compression: 'gzip',
  });
}
