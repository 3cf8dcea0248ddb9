import type { Configuration } from 'electron-builder';

export const MAINTAINER = 'The Tamiz contributors';
export const ICON = 'renderer/icon.png';

/** What electron-builder makes of the project on every system. */
export const BUILDER_CONFIG: Configuration = {
  appId: 'app.tamiz.desktop',
  copyright: `Copyright © ${MAINTAINER}`,
  directories: { output: 'release' },
  artifactName: 'tamiz-${version}-${os}-${arch}.${ext}',
  extraMetadata: { main: 'dist/app/main.cjs', author: MAINTAINER, desktopName: 'tamiz.desktop' },
  files: [
    'config',
    'dist/app',
    '!dist/app/{package.json,LICENSES.txt}',
    'dist/sample.csv',
    'dist/sample-materials.csv',
    'dist/spreadsheet-thread.cjs',
    '!node_modules/@duckdb/*-musl',
    '!node_modules/**/*.{ts,map}',
  ],
  extraFiles: ['LICENSE', { from: 'dist/app/LICENSES.txt', to: 'LICENSES.bundled.txt' }],
  asarUnpack: ['node_modules/@duckdb/**'],
  npmRebuild: false,
  publish: null,
  icon: ICON,
  electronLanguages: ['en', 'en-US', 'en-GB', 'en_GB', 'es', 'es-419', 'es_419'],
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    grantFileProtocolExtraPrivileges: false,
    resetAdHocDarwinSignature: true,
  },
  linux: { executableName: 'tamiz', category: 'Office', mimeTypes: ['text/csv'] },
  // "Open with" only: the spreadsheet stays the default for CSV files.
  mac: {
    category: 'public.app-category.productivity',
    fileAssociations: [{ ext: 'csv', role: 'Viewer', rank: 'Alternate' }],
  },
  nsis: { oneClick: true, perMachine: false, include: 'scripts/lib/installer.nsh' },
};
