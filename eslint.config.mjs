import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/*.spec.ts'];
const NODE = ['node:*', '@duckdb/*'];
const folders = (...names) => names.map((name) => `**/${name}/**`);
const RAW_IPC = {
  name: 'electron',
  importNames: ['ipcMain', 'ipcRenderer'],
  message: 'Declare the channel in shared/contract.ts.',
};

/** What the files of one layer may not import. docs/architecture.md draws the arrows. */
const layer = (files, group, { paths = ['electron'], ignores = [] } = {}) => ({
  files,
  ignores: [...TESTS, ...ignores],
  rules: {
    'no-restricted-imports': [
      'error',
      { paths, patterns: [{ group, message: 'This import goes against the layers.' }] },
    ],
  },
});

export default typescript.config(
  { ignores: ['dist', 'release', 'data', 'test-results'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['{shared,electron,renderer,scripts}/**/*.{ts,mts,tsx}'],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  { files: [...TESTS, 'e2e/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  {
    files: ['renderer/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  layer(['shared/**'], [...NODE, 'react', ...folders('electron', 'renderer', 'scripts')]),
  layer(['renderer/**'], [...NODE, ...folders('electron', 'scripts', 'sql')]),
  layer(['electron/pipeline/**'], folders('main', 'worker', 'cli', 'api', 'renderer', 'scripts')),
  layer(['electron/{cli,api}/**'], folders('main', 'worker', 'renderer', 'scripts')),
  layer(['electron/worker/**'], folders('main', 'cli', 'renderer', 'scripts')),
  layer(
    ['electron/main/**'],
    ['@duckdb/*', ...folders('dataset', 'export', 'pipeline/review', 'renderer', 'scripts')],
    {
      paths: [RAW_IPC],
      ignores: ['electron/main/ipc.ts', 'electron/main/preload.ts'],
    },
  ),
);
