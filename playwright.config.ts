import { defineConfig } from '@playwright/test';

export default defineConfig({
  workers: 2,
  timeout: 240_000,
  expect: { timeout: 20_000 },
  reporter: 'list',
  forbidOnly: true,
  projects: [
    { name: 'app', testMatch: 'e2e/app/*.spec.ts', grepInvert: /@wide/ },
    { name: 'wide', testMatch: 'e2e/app/*.spec.ts', grep: /@wide/, fullyParallel: true },
    { name: 'package', testMatch: 'e2e/package/*.spec.ts', workers: 1 },
    { name: 'screenshots', testMatch: 'e2e/screenshots/*.spec.ts', fullyParallel: true },
  ],
});
