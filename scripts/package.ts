// npm run package [-- --fallback-electron] [--appimage]
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { path7za } from '7zip-bin';
import { build, Platform, type AfterPackContext } from 'electron-builder';
import { devDependencies } from '../package.json';
import { BUILDER_CONFIG } from './lib/builder-config';
import { buildApp } from './lib/bundles';
import { buildDeb } from './lib/deb';
import { checkHasFallback, FALLBACK, hasOfficialElectron, unpackFallback } from './lib/electron';
import { LINUX_LAUNCHER, WINDOWS_LAUNCHER } from './lib/launchers';
import { inProject, ROOT, ScriptError } from './lib/project';

const addLaunchers =
  (electronVersion: string) =>
  ({ appOutDir, electronPlatformName }: AfterPackContext): void => {
    if (electronPlatformName === 'darwin') return;
    mkdirSync(join(appOutDir, 'bin'), { recursive: true });
    if (electronPlatformName === 'win32') return writeFileSync(join(appOutDir, 'bin', 'tamiz.cmd'), WINDOWS_LAUNCHER);
    writeFileSync(join(appOutDir, 'bin', 'tamiz'), LINUX_LAUNCHER, { mode: 0o755 });
    // The .deb's dependencies are worked out from this.
    writeFileSync(join(appOutDir, 'version'), electronVersion);
  };

export async function main(args: string[]): Promise<void> {
  const flag = { type: 'boolean' } as const;
  const { 'fallback-electron': useFallback, appimage } = parseArgs({
    args,
    options: { 'fallback-electron': flag, appimage: flag },
  }).values;
  if (useFallback) checkHasFallback();
  else if (!hasOfficialElectron()) {
    checkHasFallback();
    throw new ScriptError(
      `The official Electron cannot be downloaded. To package the fallback, Electron ${FALLBACK.version}, for testing:\n  npm run package -- --fallback-electron`,
    );
  }
  await buildApp();
  if (useFallback) {
    console.error(
      `Packaging the fallback, Electron ${FALLBACK.version}. These packages are for testing, not for release.`,
    );
    await unpackFallback();
    rmSync(join(FALLBACK.folder, 'resources', 'app'), { force: true });
  }
  const isLinux = process.platform === 'linux';
  if (isLinux) {
    // Otherwise electron-builder downloads its own.
    chmodSync(path7za, 0o755);
    process.env.ELECTRON_BUILDER_7ZIP_PATH ??= path7za;
  }
  const electronVersion = useFallback ? FALLBACK.version : devDependencies.electron;
  const targets = isLinux
    ? ['zip', ...(appimage ? ['AppImage'] : [])]
    : [process.platform === 'win32' ? 'nsis' : 'dmg'];
  rmSync(inProject('release'), { recursive: true, force: true });
  await build({
    projectDir: ROOT,
    targets: Platform.current().createTarget(targets),
    config: {
      ...BUILDER_CONFIG,
      electronVersion,
      afterPack: addLaunchers(electronVersion),
      ...(useFallback && { electronDist: FALLBACK.folder }),
    },
  });
  if (isLinux) await buildDeb();
}
