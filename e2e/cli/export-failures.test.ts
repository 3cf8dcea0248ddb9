import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { show } from '../../electron/api';
import { FORMATS, type Format } from '../../shared/settings/schema';
import { tamiz } from '../support/cli';
import { HEADER, makeFolder, readCsv, removeFolder } from '../support/files';
import { csv, exportTo, historyIn, refusal, row, sourcesIn, undoIn, workspace } from '../support/jobs';
import { startTamiz } from '../support/processes';
import { contentsOf, materialsIn, visibleFiles } from '../support/stored';
import { firstOf, LARGE, SAMPLED } from '../support/trials';

const OLD = { clean: ['kept', 'old'], rejected: ['old'] };
const NEW = { clean: ['kept', 'new'], rejected: ['new'] };
const IS_WINDOWS = process.platform === 'win32';

/** A folder with the old data, and the export that would turn it into the new. */
async function scene(format: Format, { root, output, write } = workspace()) {
  const pair = (material: string) => [row({ material }), row({ material, unidad: 'KG' })];
  const recipe = { output: { format } };
  await exportTo(output, write('old.csv', csv(row({ pais: 'EC', material: 'kept' }), ...pair('old'))), recipe);
  const file = write('new.csv', csv(...pair('new')));
  const temp = join(root, 'temp');
  const args = (folder = output) => ['run', file, '--format', format, '--output', folder, `engine.temp_dir=${temp}`];
  return { root, output, write, temp, args, next: (folder = output) => exportTo(folder, file, recipe) };
}

const shownIn = async (output: string) =>
  (await show({ output, by: 'material' })).groups!.map(({ material }) => material);

const succeeds = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;

/** Whether this user may run a command on a folder, which takes root and more in most containers. */
function mayRun(command: string[], reverse: string[]) {
  const folder = makeFolder();
  const isAllowed = [command, reverse].every(([name, ...args]) => succeeds(name!, ...args, folder));
  removeFolder(folder);
  return isAllowed;
}

describe.skipIf(IS_WINDOWS)('a kill at each step ends in all-old or all-new data', () => {
  /** Kills a command on a fresh copy of the folder, one step later each time, until it gets to its end. */
  async function* killed(output: string, args: (folder: string) => string[]) {
    for (let step = 1; ; step++) {
      const copy = `${output}-${step}`;
      cpSync(output, copy, { recursive: true });
      const { status, stderr } = await startTamiz(args(copy), { SIGNAL: 'SIGKILL', STEP: `${step}`, MATCH: '/out-' })
        .ended;
      if (status === 0) return;
      expect(stderr).toContain('SIGKILL');
      yield copy;
    }
  }

  test.for(FORMATS)('in an export as %s', LARGE, async (format) => {
    const { output, args, next } = await scene(format);
    const outcomes = new Set<number>();
    for await (const folder of killed(output, args)) {
      // This is the next use of the folder, and has to take the dead process's lock.
      const { length } = await historyIn(folder);
      expect(await materialsIn(folder), folder).toEqual(length === 2 ? NEW : OLD);
      if (length === 1 && format !== 'delta') expect(contentsOf(folder)).toEqual(contentsOf(output));
      outcomes.add(length);
      await next(folder);
      expect(await materialsIn(folder), folder).toEqual(NEW);
    }
    expect([...outcomes]).toEqual([1, 2]);
  });

  test('in an export that gives Delta tables another column', LARGE, async () => {
    const { output, args, write } = await scene('delta');
    write('new.csv', `${HEADER},Cliente\n${row({ material: 'new' })},Ana\n`);
    const extending = (copy: string) => [...args(copy), 'keep_columns=[Cliente]', 'output.columns=extend'];
    const outcomes = new Set<number>();
    for await (const folder of killed(output, extending)) {
      const { length } = await historyIn(folder);
      outcomes.add(length);
      // Without extend, only the columns that both tables now have are taken.
      const recipe = { output: { format: 'delta' as const }, keep_columns: length === 2 ? ['Cliente'] : [] };
      const { metrics } = await exportTo(folder, join(output, '..', 'new.csv'), recipe, true);
      expect(metrics.changes?.unchanged, folder).toBe(length - 1);
    }
    expect([...outcomes]).toEqual([1, 2]);
  });

  test.for(['csv', 'delta'])('in an undo of %s', LARGE, async (format) => {
    const { output, next } = await scene(format);
    await next();
    const outcomes = new Set<string>();
    for await (const folder of killed(output, (copy) => ['undo', '--output', copy])) {
      const wasInterrupted = existsSync(join(folder, '.tamiz/journal.json'));
      // Whoever repeats an interrupted undo means the same export, and not the one before.
      if (wasInterrupted) await undoIn(folder).catch(({ code }) => expect(code).toBe('undo_interrupted'));
      const [latest, first] = await historyIn(folder);
      if (wasInterrupted) expect(latest!.state).toBe('undone');
      expect(first!.state).not.toBe('undone');
      expect(await materialsIn(folder), folder).toEqual(latest!.state === 'undone' ? OLD : NEW);
      outcomes.add(latest!.state);
    }
    expect([...outcomes]).toEqual(['undoable', 'undone']);
  });

  test.for([
    ['csv', ['withdraw', '2'], OLD],
    ['delta', ['recalculate', 'unit_factors.KG=2'], { clean: ['kept', 'new', 'new'], rejected: [] }],
  ] as const)('in a repair of %s: %s', LARGE, async ([format, command, repaired]) => {
    const { output, next } = await scene(format);
    await next();
    const outcomes = new Set<number>();
    for await (const folder of killed(output, (copy) => [...command, '--output', copy])) {
      const { length } = await historyIn(folder);
      expect(await materialsIn(folder), folder).toEqual(length === 3 ? repaired : NEW);
      expect(
        (await sourcesIn(folder)).filter((one) => !one.source_export),
        folder,
      ).toEqual([]);
      outcomes.add(length);
    }
    expect([...outcomes]).toEqual([2, 3]);
  });

  test('in the recovery from a kill', LARGE, async () => {
    const { output, args } = await scene('csv');
    const before = contentsOf(output);
    await startTamiz(args(), { SIGNAL: 'SIGKILL', CALLS: 'rm', MATCH: 'journal' }).ended;
    expect(await materialsIn(output)).toEqual(NEW);
    for await (const folder of killed(output, (copy) => ['history', '--output', copy])) {
      expect(await historyIn(folder)).toHaveLength(1);
      expect(contentsOf(folder)).toEqual(before);
    }
  });
});

describe.skipIf(IS_WINDOWS)('other processes', () => {
  test('show waits for an export that is half in place, and settles one that died there', async () => {
    const { output, args } = await scene('csv');
    const halfway = { CALLS: 'rename', STEP: '4' };
    await startTamiz(args(), { SIGNAL: 'SIGKILL', ...halfway }).ended;
    expect(await show({ output, by: 'material' })).toMatchObject({
      groups: OLD.clean.map((material) => ({ material })),
      notices: [{ code: 'export_rolled_back' }],
    });
    const exporting = startTamiz(args(), { SIGNAL: 'SIGSTOP', ...halfway });
    await exporting.says('SIGSTOP');
    const saved = join(output, '..', 'shown.csv');
    const showing = startTamiz(['show', '--output', output, '--by', 'material', '--save', saved]);
    await showing.says('Waiting');
    expect([(await exporting.resume()).status, (await showing.ended).status]).toEqual([0, 0]);
    expect(readCsv(saved).map(({ material }) => material)).toEqual(NEW.clean);
  });

  test('an export waits for a reader, and another reader does not', async () => {
    const { output, args } = await scene('csv');
    const showing = startTamiz(['show', '--output', output], {
      SIGNAL: 'SIGSTOP',
      CALLS: 'readFile',
      MATCH: 'inventory',
    });
    await showing.says('SIGSTOP');
    expect(await shownIn(output)).toEqual(OLD.clean);
    const exporting = startTamiz(args());
    await exporting.says('Waiting');
    expect([(await showing.resume()).status, (await exporting.ended).status]).toEqual([0, 0]);
  });

  test('a second export waits for the first, and both count', async () => {
    const { output, write, args } = await scene('csv');
    const first = startTamiz(args(), { SIGNAL: 'SIGSTOP', CALLS: 'rename', STEP: '4' });
    await first.says('SIGSTOP');
    const second = startTamiz([
      'run',
      write('sv.csv', csv(row({ pais: 'SV', material: 'second' }))),
      '--output',
      output,
    ]);
    await second.says('Waiting for it to end');
    expect([(await first.resume()).status, (await second.ended).status]).toEqual([0, 0]);
    expect(await materialsIn(output)).toEqual({ ...NEW, clean: [...NEW.clean, 'second'] });
  });

  test("another writer's Delta commit wins, and the export is taken back in both tables", async () => {
    const { output, write, args } = await scene('delta');
    const { says, resume } = startTamiz(args(), { SIGNAL: 'SIGSTOP', CALLS: 'link', STEP: '2' });
    await says('SIGSTOP');
    write('out/rejected/develop/_delta_log/00000000000000000001.json', '{"commitInfo":{}}\n');
    expect(await resume()).toEqual({ status: 1, stderr: expect.stringContaining('Another program wrote') });
    expect(await materialsIn(output)).toEqual(OLD);
  });

  test('Ctrl-C while writing leaves the old data and no temporary files', async () => {
    const { output, temp, args } = await scene('parquet');
    const before = contentsOf(output);
    const result = await startTamiz(args(), { SIGNAL: 'SIGINT', CALLS: 'open', MATCH: 'staging.clean' }).ended;
    expect(result).toEqual({ status: 130, stderr: expect.stringContaining('Cancelled. Nothing was changed.') });
    expect(contentsOf(output)).toEqual(before);
    expect([readdirSync(temp), existsSync(join(output, '.tamiz/staging'))]).toEqual([[], false]);
  });

  test('Ctrl-C in the commit lets it end', async () => {
    const { output, args } = await scene('csv');
    expect((await startTamiz(args(), { SIGNAL: 'SIGINT', CALLS: 'rename', STEP: '4' }).ended).status).toBe(0);
    expect(await materialsIn(output)).toEqual(NEW);
  });

  test('a lock file that was cut short does not hold up the next export', async () => {
    const { output, write, next } = await scene('csv');
    for (const content of ['', 'x'.repeat(5000)]) {
      write('out/.tamiz/lock', content);
      await next();
    }
    expect(await materialsIn(output)).toEqual(NEW);
  });
});

describe.skipIf(!mayRun(['mount', '-t', 'tmpfs', 'tmpfs'], ['umount']))('on a small disk (needs root)', () => {
  function mounted() {
    const space = workspace();
    mkdirSync(space.output);
    expect(succeeds('mount', '-t', 'tmpfs', '-o', 'size=1m', 'tmpfs', space.output)).toBe(true);
    onTestFinished(() => void succeeds('umount', '--lazy', space.output));
    return space;
  }

  test.for(firstOf(FORMATS))(
    'however little room is left, %s data stays old until the export fits',
    SAMPLED,
    async (format) => {
      const { output, next } = await scene(format, mounted());
      const { bavail, bsize } = statfsSync(output);
      let room = 0;
      for (; ; room++) {
        writeFileSync(join(output, 'filler'), Buffer.alloc((bavail - room) * bsize));
        const failure = await next().then(() => undefined, String);
        if (!failure) break;
        expect(failure).toContain('the disk is full');
        expect(await materialsIn(output)).toEqual(OLD);
      }
      expect(room).toBeGreaterThan(3);
      expect(await materialsIn(output)).toEqual(NEW);
    },
  );

  test('a first export to a full disk can be repeated once there is room', async () => {
    const { output, write } = mounted();
    const file = write('in.csv', csv(row()));
    for (const room of [0, 4096, 8192]) {
      write('out/filler', Buffer.alloc(2 ** 20 - room));
      expect((await refusal(exportTo(output, file))).message).toContain('the disk is full');
    }
    write('out/filler', '');
    expect((await exportTo(output, file)).metrics.rows.exported).toBe(1);
  });

  test('a read-only folder is named, and can still be looked at', async () => {
    const { output, args, next } = await scene('csv', mounted());
    expect(succeeds('mount', '-o', 'remount,ro', output)).toBe(true);
    expect((await refusal(next())).message).toMatch(/Cannot write to .*read-only/);
    expect((await refusal(next(join(output, 'new')))).message).toMatch(/Cannot write to .*read-only/);
    expect((await startTamiz([...args(), '--dry-run']).ended).status).toBe(0);
    expect([await materialsIn(output), (await historyIn(output)).length]).toEqual([OLD, 1]);
    expect(await shownIn(output)).toEqual(OLD.clean);
  });

  test('a read-only folder with half an export in it is not shown', async () => {
    const { output, args } = await scene('csv', mounted());
    await startTamiz(args(), { SIGNAL: 'SIGKILL', CALLS: 'rename', STEP: '4' }).ended;
    expect(succeeds('mount', '-o', 'remount,ro', output)).toBe(true);
    expect((await refusal(shownIn(output))).code).toBe('folder_unsettled');
  });
});

describe.skipIf(!mayRun(['chattr', '+i'], ['chattr', '-i']))('what cannot be replaced (needs root)', () => {
  test.for([
    ['csv', 'rejected/develop/fecha_proceso=20250203/data.csv'],
    ['parquet', 'processed/develop/_execution_metrics.json'],
    ['parquet', 'rejected/develop/fecha_proceso=20250203'],
    ['delta', 'rejected/develop/_delta_log'],
  ] as const)('%s: %s', async ([format, path]) => {
    const { output, next } = await scene(format);
    const files = visibleFiles(output);
    succeeds('chattr', '+i', join(output, path));
    const { message } = await refusal(next()).finally(() => succeeds('chattr', '-i', join(output, path)));
    expect(message).toMatch(new RegExp(`${path}.*open in another program`));
    expect([await materialsIn(output), (await historyIn(output)).length]).toEqual([OLD, 1]);
    if (format !== 'delta') expect(visibleFiles(output)).toEqual(files);
    await next();
    expect(await materialsIn(output)).toEqual(NEW);
  });
});

/** Makes every request for a lock fail, as it does on a share that is mounted without locking. */
const NO_LOCKS = `#include <errno.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
int refusing(int file, int command, long argument) __asm__("fcntl");
int refusing(int file, int command, long argument) {
  if (command == F_SETLK || command == F_GETLK) return errno = ENOLCK, -1;
  return syscall(SYS_fcntl, file, command, argument);
}
int refusing64(int file, int command, long argument) __asm__("fcntl64") __attribute__((alias("fcntl")));`;

test.skipIf(process.platform !== 'linux' || !succeeds('cc', '--version'))(
  'a disk without locks is named, and no other export is blamed (needs cc)',
  async () => {
    const { root, write, args, output } = await scene('csv');
    const library = join(root, 'no-locks.so');
    expect(succeeds('cc', '-shared', '-fPIC', '-o', library, write('no-locks.c', NO_LOCKS))).toBe(true);
    const { status, stderr } = tamiz(args(), { env: { LD_PRELOAD: library } });
    expect([status, stderr.includes('cannot lock files'), stderr.includes('Waiting')]).toEqual([1, true, false]);
    expect(await materialsIn(output)).toEqual(OLD);
  },
);
