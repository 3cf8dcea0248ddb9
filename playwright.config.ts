import { defineConfig } from '@playwright/test';

export default defineConfig({
  workers: 1,
  timeout: 240_000,
  expect: { timeout: 20_000 },
  reporter: 'list',
  forbidOnly: true,
  projects: [
    { name: 'app', testMatch: 'e2e/app/*.spec.ts' },
    { name: 'package', testMatch: 'e2e/package/*.spec.ts' },
    { name: 'screenshots', testMatch: 'e2e/screenshots/*.spec.ts' },
  ],
});
