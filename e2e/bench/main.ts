// npm run bench [-- --rows 379,1000000 --runs 3 --peers DuckDB,Polars --parts export,workbook,profiles,forms,again,sources,own,peers,window,folder,repairs,huge,spark --release PATH]
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { benchFolder, WEEK_ROWS, YEARS_ROWS } from './folder';
import { corrections, writeBenchInput, writeOwnRecipe, type BenchForm } from './generate';
import { CONTENDERS, measure, median, type Contender } from './processes';
import { raceOf, whole, type Runner } from './race';
import { benchRepairs } from './repairs';
import { benchSourceRows } from './source-rows';
import { measureWindow, measureWorkbook, type WindowTimes } from './window';
import { buildApp, buildForNode } from '../../scripts/lib/bundles';
import { hasDisplay, runWithDisplay } from '../../scripts/lib/display';
import { electronLauncher } from '../../scripts/lib/electron';
import { markdownTable } from '../../scripts/lib/markdown';
import { inCache, inProject, ScriptError } from '../../scripts/lib/project';
import { ensureCommands } from '../../scripts/lib/system-packages';

const MILLION = 1_000_000;
const OPTIONS = {
  rows: { type: 'string', default: '1000000,10000000' },
  runs: { type: 'string', default: '3' },
  peers: { type: 'string', default: CONTENDERS.join() },
  parts: { type: 'string', default: 'export,workbook,profiles,forms,again,sources,own,peers,window,folder,repairs' },
  release: { type: 'string' },
} as const;

type Entry = readonly [name: string, contender: Contender, ...args: string[]];

async function dataFile(rows: number, form: BenchForm = 'plain'): Promise<string> {
  const path = inCache('bench', `${form}-${rows}${{ daily: '', workbook: '.xlsx' }[form as string] ?? '.csv'}`);
  if (existsSync(path)) return path;
  mkdirSync(inCache('bench'), { recursive: true });
  await writeBenchInput(rows, `${path}.partial`, form);
  renameSync(`${path}.partial`, path);
  return path;
}

/** Whole exports, which must agree in their clean rows, rejected rows and partitions. */
async function race(title: string, entries: readonly Entry[], runs: number, work: string): Promise<void> {
  const outputs = mkdtempSync(join(work, 'race-'));
  const runners = entries.map(([name, contender, ...args]): Runner => [name, () => measure(contender, args, outputs)]);
  await raceOf(title, runners, runs);
  rmSync(outputs, { recursive: true });
}

async function benchWindow(runs: number, work: string, sizes: number[]): Promise<void> {
  const measured = async (rows: number, recipe?: string): Promise<WindowTimes[]> => {
    const launches: WindowTimes[] = [];
    while (launches.length < runs)
      launches.push(await measureWindow(await dataFile(rows, 'messy'), mkdtempSync(join(work, 'home-')), recipe));
    return launches;
  };
  const opened: Record<string, number>[] = [];
  while (opened.length < runs)
    opened.push(await measureWorkbook(await dataFile(MILLION, 'workbook'), mkdtempSync(join(work, 'home-'))));
  const steps = Object.keys(opened[0] ?? {}).map((step) => [
    step,
    whole(median(opened.map((times) => times[step] ?? NaN))),
  ]);
  console.log(`\n${markdownTable(['A workbook of 1,000,000 rows', `Median of ${runs} (ms)`], steps)}`);
  for (const recipe of [undefined, writeOwnRecipe(work)]) {
    const launches = await measured(MILLION, recipe);
    const opening = median(launches.map(({ open }) => open));
    const times = Object.keys(launches[0]?.actions ?? {}).map((name) => {
      const time = median(launches.map(({ actions }) => actions[name] ?? NaN));
      return [name, whole(time), `1/${(opening / time).toFixed(1)}`];
    });
    const heading = [
      `1,000,000 messy rows${recipe ? ', with the list and the rules' : ''}`,
      `Median of ${runs} (ms)`,
      'Of opening',
    ];
    console.log(`\n${markdownTable(heading, [['Opening the file', whole(opening), ''], ...times])}`);
  }
  const memory = [];
  for (const rows of sizes)
    memory.push([whole(rows), (await measured(rows)).map(({ megabytes }) => whole(megabytes)).join(', ')]);
  console.log(`\n${markdownTable(['Rows', 'Window memory in each launch (MB)'], memory)}`);
}

export async function main(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: OPTIONS });
  const [parts, runs] = [values.parts.split(','), Number(values.runs)];
  const needsWindow = parts.includes('window') || parts.includes('folder');
  if (needsWindow && !hasDisplay())
    return runWithDisplay(process.execPath, [inProject('scripts/run.mjs'), '../e2e/bench/main', ...args]);
  await ensureCommands({ time: 'time' }, 'Measuring peak memory');
  await (needsWindow ? buildApp() : buildForNode());
  if (needsWindow) process.env.TAMIZ_LAUNCHER = JSON.stringify(await electronLauncher());
  console.log(
    `${cpus()[0]?.model}, ${availableParallelism()} cores, ${whole(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
  );
  const peers = CONTENDERS.filter((name) => name !== 'Tamiz' && values.peers.split(',').includes(name));
  const work = mkdtempSync(join(tmpdir(), 'bench-tamiz-'));
  const tamiz = async (form: BenchForm, rows = MILLION): Promise<Entry> => [
    `Tamiz, ${form}`,
    'Tamiz',
    await dataFile(rows, form),
  ];
  const title = (rows: number): string => `${whole(rows)} rows`;
  const benchmarks: Record<string, () => Promise<void>> = {
    async export() {
      for (const rows of values.rows.split(',').map(Number)) {
        const script: Entry = ['DuckDB script, plain', 'DuckDB', await dataFile(rows)];
        const forms = [await tamiz('messy', rows), await tamiz('plain', rows), await tamiz('daily', rows)];
        await race(title(rows), [script, ...forms], runs, work);
      }
    },
    async workbook() {
      const peer: Entry = ['Polars, reading with calamine', 'Polars', await dataFile(MILLION, 'workbook')];
      await race(title(MILLION), [await tamiz('plain'), await tamiz('workbook'), peer], runs, work);
    },
    async profiles() {
      const input = await dataFile(MILLION);
      await race(
        title(MILLION),
        [
          ['warehouse', 'Tamiz', input],
          ['analytics', 'Tamiz', input, '--profile', 'analytics'],
        ],
        runs,
        work,
      );
    },
    async forms() {
      const recipe = join(work, 'corrections.yaml');
      writeFileSync(recipe, JSON.stringify({ corrections: corrections(MILLION, 100) }));
      const corrected: Entry = ['Tamiz, 100 corrections', 'Tamiz', await dataFile(MILLION), '--config', recipe];
      await race(
        title(MILLION),
        [await tamiz('plain'), await tamiz('utf16'), await tamiz('gzip'), corrected],
        runs,
        work,
      );
    },
    async again() {
      const input = await dataFile(MILLION);
      for (const format of ['parquet', 'csv']) {
        const args = [input, '--format', format];
        const again = ['replace', 'add', 'update'].map((mode): Entry => [
          `Again, with ${mode}`,
          'Tamiz again',
          ...args,
          `output.existing=${mode}`,
        ]);
        await race(`${title(MILLION)} as ${format}`, [['The first export', 'Tamiz', ...args], ...again], runs, work);
      }
    },
    async sources() {
      for (const rows of values.rows.split(',').map(Number))
        await benchSourceRows({ input: await dataFile(rows), rows, runs, release: values.release }, work);
    },
    async own() {
      const entry: Entry = [
        'A list of 100,000 and ten own rules',
        'Tamiz',
        await dataFile(MILLION),
        '--config',
        writeOwnRecipe(work),
      ];
      await race(title(MILLION), [await tamiz('plain'), entry], runs, work);
    },
    async peers() {
      for (const rows of [379, MILLION]) {
        const input = await dataFile(rows);
        await race(
          title(rows),
          [await tamiz('plain', rows), ...peers.map((name): Entry => [name, name, input])],
          runs,
          work,
        );
      }
    },
    window: () => benchWindow(runs, work, values.rows.split(',').map(Number)),
    folder: async () => benchFolder(await dataFile(YEARS_ROWS, 'years'), await dataFile(WEEK_ROWS, 'week'), runs, work),
    repairs: async () =>
      benchRepairs(await dataFile(YEARS_ROWS, 'years'), await dataFile(WEEK_ROWS, 'week'), runs, work),
    async spark() {
      await race(
        title(MILLION),
        [await tamiz('plain'), ['--engine spark', 'Tamiz on Spark', await dataFile(MILLION)]],
        1,
        work,
      );
    },
    huge: async () => race(title(50 * MILLION), [await tamiz('messy', 50 * MILLION)], 1, work),
  };
  try {
    for (const part of parts) {
      if (!benchmarks[part])
        throw new ScriptError(`There is no part ${part}. Choose from: ${Object.keys(benchmarks).join()}`);
      await benchmarks[part]();
    }
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
