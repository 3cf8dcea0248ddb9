import { execFileSync, execSync } from 'node:child_process';
import { chownSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { expect, test } from '../support/app-test';
import { filesUnder } from '../support/files';
import { artifact, exportSampleFromWindow, runCommandLine, type Installed } from './installed';

const NOBODY = 65534;
const isRoot = process.getuid?.() === 0;

/** A user with a home of their own and no Node on the PATH. Root becomes an ordinary user with `asNobody`. */
function linuxUser(home: string, asNobody = false): Installed['options'] {
  const bin = join(home, 'bin');
  mkdirSync(bin);
  for (const tool of ['id', 'dirname', 'readlink', 'env', 'bash'])
    symlinkSync(['/usr/bin', '/bin'].map((folder) => join(folder, tool)).find(existsSync)!, join(bin, tool));
  const authority = join(home, '.Xauthority');
  if (process.env.XAUTHORITY) cpSync(process.env.XAUTHORITY, authority);
  if (asNobody) for (const path of [home, authority].filter(existsSync)) chownSync(path, NOBODY, NOBODY);
  return {
    env: { HOME: home, PATH: bin, DISPLAY: process.env.DISPLAY, XAUTHORITY: authority },
    ...(asNobody && { uid: NOBODY, gid: NOBODY }),
  };
}

async function use(installed: Installed) {
  const output = await exportSampleFromWindow(installed);
  await runCommandLine(installed);
  return output;
}

test('the .deb installs, serves an ordinary user with no Node, and is removed', async ({ folder: home }) => {
  test.skip(process.platform !== 'linux' || !isRoot, 'Installing a .deb needs root on Debian or Ubuntu');
  test.skip(existsSync('/usr/bin/tamiz'), 'Tamiz is installed on this machine, and the test would remove it');
  const apt = (...args: string[]) =>
    execFileSync('apt-get', ['-y', '-qq', '--no-install-recommends', ...args], {
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    });
  apt('update');
  apt('install', artifact('.deb')!);
  try {
    expect(readFileSync('/usr/share/applications/tamiz.desktop', 'utf8')).toMatch(
      /Exec=tamiz %U[^]*Icon=tamiz[^]*MimeType=text\/csv/,
    );
    expect(existsSync('/usr/share/pixmaps/tamiz.png')).toBe(true);
    expect(await use({ command: '/usr/bin/tamiz', home, options: linuxUser(home, true) })).toContain(home);
  } finally {
    apt('purge', 'tamiz');
  }
  expect(['/usr/bin/tamiz', '/usr/lib/tamiz', '/usr/share/applications/tamiz.desktop'].filter(existsSync)).toEqual([]);
});

test('the zip runs where it is unpacked, holds only what is needed, and has its release fuses', async ({
  folder: home,
}) => {
  test.skip(process.platform !== 'linux', 'The zip is for Linux');
  const app = join(home, 'an app');
  execFileSync('unzip', ['-q', artifact('.zip')!, '-d', app]);
  await use({ command: join(app, 'bin', 'tamiz'), home, options: linuxUser(home) });

  expect(
    filesUnder(join(app, 'resources')).filter(
      (name) => !/^app\.asar($|\.unpacked\/node_modules\/@duckdb\/)/.test(name),
    ),
  ).toEqual([]);
  const archive = readFileSync(join(app, 'resources', 'app.asar'));
  const { files } = JSON.parse(archive.toString('utf8', 16, 16 + archive.readUInt32LE(12)));
  expect(Object.keys(files).sort()).toEqual(['config', 'dist', 'node_modules', 'package.json']);
  expect(Object.keys(files.node_modules.files).filter((name) => name !== 'detect-libc')).toEqual(['@duckdb']);

  const wire = await getCurrentFuseWire(join(app, 'tamiz'));
  const fuses = [
    'RunAsNode',
    'EnableNodeOptionsEnvironmentVariable',
    'EnableNodeCliInspectArguments',
    'OnlyLoadAppFromAsar',
  ] as const;
  expect(fuses.map((name) => String.fromCharCode(Number(wire[FuseV1Options[name]])))).toEqual(['0', '0', '0', '1']);
});

test('the AppImage runs', async ({ folder: home }) => {
  test.skip(!artifact('.AppImage'), 'No AppImage was built');
  execFileSync(artifact('.AppImage')!, ['--appimage-extract'], { cwd: home, stdio: 'ignore' });
  await use({ command: join(home, 'squashfs-root', 'bin', 'tamiz'), home, options: linuxUser(home) });
});

test('the Windows installer installs and is removed', async ({ folder: home }) => {
  test.skip(process.platform !== 'win32', 'It needs Windows');
  const app = join(home, 'app');
  execFileSync(artifact('.exe')!, ['/S', `/D=${app}`]);
  await use({ command: join(app, 'Tamiz.exe'), home, options: { env: process.env } });
  // As in a terminal from before the install, TAMIZ_HOME is unset here.
  const options = { cwd: home, encoding: 'utf8' } as const;
  expect(execSync(`tamiz run in.xls paths.output="${join(home, 'by name')}" --json`, options)).toContain('"read": 9');
  // The manual's way to keep both streams.
  expect(() => execSync('tamiz run absent.csv > out.txt 2> log.txt', options)).toThrow();
  expect(readFileSync(join(home, 'log.txt'), 'utf8')).toContain('absent.csv does not exist');
  execFileSync(
    join(
      app,
      readdirSync(app).find((name) => name.startsWith('Uninstall'))!,
    ),
    ['/S'],
  );
  await expect.poll(() => existsSync(join(app, 'Tamiz.exe'))).toBe(false);
});

test('the macOS disk image runs', async ({ folder: home }) => {
  test.skip(process.platform !== 'darwin', 'It needs macOS');
  const volume = join(home, 'volume');
  execFileSync('hdiutil', ['attach', '-nobrowse', '-mountpoint', volume, artifact('.dmg')!]);
  try {
    await use({ command: join(volume, 'Tamiz.app/Contents/MacOS/Tamiz'), home, options: { env: process.env } });
  } finally {
    execFileSync('hdiutil', ['detach', '-force', volume]);
  }
});
