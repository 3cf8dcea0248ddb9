import { readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const project = (name: string, include: string[], minutes: number) => ({
  extends: true as const,
  test: {
    name,
    include,
    testTimeout: minutes * 60_000,
    hookTimeout: minutes * 60_000,
    // Loading the pipeline anew for each core file would cost more than many files' tests. The other suites'
    // support modules start a process for each file, and so must load anew.
    isolate: name !== 'core',
  },
});

export default defineConfig({
  plugins: [
    {
      name: 'python-as-text',
      load: (id) => (id.endsWith('.py') ? `export default ${JSON.stringify(readFileSync(id, 'utf8'))}` : null),
    },
  ],
  test: {
    env: { LC_ALL: 'C.UTF-8' },
    maxWorkers: 2,
    // See e2e/support/trials.ts.
    tags: [{ name: 'sampled' }, { name: 'large' }],
    projects: [
      project('core', ['{shared,electron,renderer,scripts}/**/*.test.ts', 'e2e/cli/*.test.ts'], 5),
      project('interop', ['e2e/interop/*.test.ts'], 5),
      project('spark', ['e2e/spark/*.test.ts'], 20),
      project('windows', ['e2e/windows/*.test.ts'], 5),
      project('tarball', ['e2e/package/*.test.ts'], 15),
    ],
  },
});
