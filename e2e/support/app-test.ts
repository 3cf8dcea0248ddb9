import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { App } from './app';
import { HEADER, makeFolder, removeFolder } from './files';

export { expect };

interface Fixtures {
  folder: string;
  /** Writes delivery rows under the usual header, and returns the file's path. */
  deliveries: (rows: string[], name?: string) => string;
  launch: (paths?: string[], language?: string) => Promise<App>;
  /** Like `launch`, for a test that exports nothing: a fresh page in an app that such tests share. */
  open: (paths?: string[]) => Promise<App>;
}

/** Each test has a fresh data folder, and fails if the page logged an error. */
export const test = base.extend<Fixtures, { sharedApp: App }>({
  sharedApp: [
    // eslint-disable-next-line no-empty-pattern -- as below
    async ({}, use) => {
      const app = await App.launch(makeFolder());
      await use(app);
      await app.stop();
      removeFolder(app.folder);
    },
    { scope: 'worker' },
  ],
  open: async ({ sharedApp: app }, use) => {
    await use(async (paths) => {
      await app.page.locator('.drop-zone').waitFor();
      if (paths) await app.open(...paths);
      return app;
    });
    await app.page.reload();
    expect(app.errors.splice(0)).toEqual([]);
  },
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  folder: async ({}, use) => {
    const folder = makeFolder();
    await use(folder);
    removeFolder(folder);
  },
  deliveries: ({ folder }, use) =>
    use((rows, name = 'deliveries.csv') => {
      writeFileSync(join(folder, name), [HEADER, ...rows, ''].join('\n'));
      return join(folder, name);
    }),
  launch: async ({ folder }, use, info) => {
    const apps: App[] = [];
    await use(async (paths, language) => apps[apps.push(await App.launch(folder, paths, language)) - 1]!);
    if (info.status !== info.expectedStatus)
      await apps
        .at(-1)
        ?.page.screenshot({ path: info.outputPath('failure.png') })
        .catch(() => undefined);
    for (const app of apps) await app.stop();
    expect(apps.flatMap(({ errors }) => errors)).toEqual([]);
  },
});

/** Eight rows: three clean, one warned, and four rejected. */
export const ROWS = [
  'GT,20250114,67000001,910001,ZPRE,AA0001,10.50,2,CS',
  'GT,20250114,67000001,910001,ZPRE,AA0001,10.5,2.0,CS',
  'SV,20250217,67000002,810001,ZVE1,AA0002,3,5,ST',
  'SV,20250217,67000003,810001,ZVA1,AA0003,4,1,ST',
  'GT,20250217,67000004,910002,ZPRE,AA0004,7,3,KG',
  'GT,20250415,67000005,,Z04,AA0005,0,1,CS',
  'PE,20250415,67000006,410001,ZPRE,,9,-1,ST',
  'PE,20250415,67000007,410001,ZPRE,AA0007,600,3,ST',
];
