// npm run bench [-- --rows 379,1000000 --runs 3 --peers DuckDB,Polars --parts export,repair,window,huge,spark]
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { writeBenchFile, type BenchForm } from '../e2e/bench/generate';
import { CONTENDERS, measure, median, type Contender, type Measurement } from '../e2e/bench/processes';
import { measureWindow, type WindowTimes } from '../e2e/bench/window';
import { buildApp, buildForNode } from './lib/bundles';
import { hasDisplay, runWithDisplay } from './lib/display';
import { electronLauncher } from './lib/electron';
import { markdownTable } from './lib/markdown';
import { inCache, inProject, ScriptError } from './lib/project';
import { ensureCommands } from './lib/system-packages';

const MILLION = 1_000_000;
const OPTIONS = {
  rows: { type: 'string', default: '379,100000,1000000,10000000' },
  runs: { type: 'string', default: '3' },
  peers: { type: 'string', default: CONTENDERS.join() },
  parts: { type: 'string', default: 'export,repair,window' },
} as const;

type Entry = readonly [name: string, contender: Contender, input: string];

const whole = (value: number): string => Math.round(value).toLocaleString('en');

async function dataFile(rows: number, form: BenchForm = 'plain'): Promise<string> {
  const path = inCache('bench', `${rows}-${form}.csv`);
  if (existsSync(path)) return path;
  mkdirSync(inCache('bench'), { recursive: true });
  await writeBenchFile(rows, `${path}.partial`, form);
  renameSync(`${path}.partial`, path);
  return path;
}

/** The entries run in turn, so that a slow spell of the machine falls on all alike. */
async function race(title: string, entries: readonly Entry[], runs: number, work: string): Promise<void> {
  const results = entries.map((): Measurement[] => []);
  const outputs = mkdtempSync(join(work, 'race-'));
  for (let run = 0; run < runs; run++) {
    for (const [at, [, contender, input]] of entries.entries())
      results[at]?.push(await measure(contender, input, outputs));
  }
  rmSync(outputs, { recursive: true });
  const counts = new Set(results.flat().map((result) => result.counts));
  if (counts.size > 1)
    throw new ScriptError(
      `${title}: the outputs differ in clean rows, rejected rows or partitions: ${[...counts].join(' / ')}`,
    );
  const times = results.map((own) => median(own.map(({ seconds }) => seconds)));
  const rows = entries.map(([name], at) => {
    const time = times[at] ?? NaN;
    return [
      name,
      time.toFixed(2),
      (time / (times[0] ?? NaN)).toFixed(2),
      whole(Math.max(...(results[at] ?? []).map(({ megabytes }) => megabytes))),
    ];
  });
  console.log(`\n${markdownTable([title, `Median of ${runs} (s)`, `× ${entries[0]?.[0]}`, 'Peak (MB)'], rows)}`);
}

async function benchWindow(runs: number, work: string): Promise<void> {
  await buildApp();
  process.env.TAMIZ_LAUNCHER = JSON.stringify(await electronLauncher());
  const measured = async (rows: number): Promise<WindowTimes[]> => {
    const launches: WindowTimes[] = [];
    while (launches.length < runs)
      launches.push(await measureWindow(await dataFile(rows), mkdtempSync(join(work, 'home-'))));
    return launches;
  };
  const launches = await measured(MILLION);
  const opening = median(launches.map(({ open }) => open));
  const times = Object.keys(launches[0]?.actions ?? {}).map((name) => {
    const time = median(launches.map(({ actions }) => actions[name] ?? NaN));
    return [name, whole(time), `1/${(opening / time).toFixed(1)}`];
  });
  const heading = ['In the window, 1,000,000 rows', `Median of ${runs} (ms)`, 'Of opening'];
  console.log(`\n${markdownTable(heading, [['Opening the file', whole(opening), ''], ...times])}`);
  const memory = [];
  for (const rows of [MILLION / 10, 10 * MILLION])
    memory.push([whole(rows), (await measured(rows)).map(({ megabytes }) => whole(megabytes)).join(', ')]);
  console.log(`\n${markdownTable(['Rows', 'Window memory in each launch (MB)'], memory)}`);
}

export async function main(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: OPTIONS });
  const [parts, runs] = [values.parts.split(','), Number(values.runs)];
  if (parts.includes('window') && !hasDisplay())
    return runWithDisplay(process.execPath, [inProject('scripts/run.mjs'), 'bench', ...args]);
  await ensureCommands({ time: 'time' }, 'Measuring peak memory');
  await buildForNode();
  console.log(
    `${cpus()[0]?.model}, ${availableParallelism()} cores, ${whole(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
  );
  const contenders = CONTENDERS.filter((name) => name === 'Tamiz' || values.peers.split(',').includes(name));
  const work = mkdtempSync(join(tmpdir(), 'bench-tamiz-'));
  try {
    for (const rows of parts.includes('export') ? values.rows.split(',').map(Number) : []) {
      const input = await dataFile(rows);
      await race(
        `${whole(rows)} rows`,
        contenders.map((name) => [name, name, input]),
        runs,
        work,
      );
    }
    if (parts.includes('repair')) {
      await race(
        '1,000,000 rows',
        [
          ['clean', 'Tamiz', await dataFile(MILLION)],
          ['UTF-16, semicolons, decimal commas', 'Tamiz', await dataFile(MILLION, 'utf16')],
          ['one cell in lower case', 'Tamiz', await dataFile(MILLION, 'untidy')],
          ['both', 'Tamiz', await dataFile(MILLION, 'untidy-utf16')],
        ],
        runs,
        work,
      );
    }
    if (parts.includes('window')) await benchWindow(runs, work);
    if (parts.includes('spark')) {
      const input = await dataFile(MILLION);
      await race(
        '1,000,000 rows',
        [
          ['Tamiz', 'Tamiz', input],
          ['--engine spark', 'Tamiz on Spark', input],
        ],
        1,
        work,
      );
    }
    if (parts.includes('huge')) {
      const untidy = await dataFile(10 * MILLION, 'untidy');
      await race('10,000,000 rows', [['one cell in lower case', 'Tamiz', untidy]], runs, work);
      await race('50,000,000 rows', [['Tamiz', 'Tamiz', await dataFile(50 * MILLION)]], 1, work);
    }
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
