import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { CLI } from '../support/cli';
import { makeFolder, removeFolder, SAMPLE } from '../support/files';

const folder = makeFolder();
afterAll(() => removeFolder(folder));

/** The internet sockets that a Node program and its native libraries open. */
function socketsOf(args: string[]) {
  const trace = join(folder, 'trace');
  const { status, stderr } = spawnSync(
    'strace',
    ['-f', '-qq', '-e', 'trace=socket,connect', '-o', trace, process.execPath, ...args],
    { encoding: 'utf8' },
  );
  expect(status, stderr).toBe(0);
  return readFileSync(trace, 'utf8')
    .split('\n')
    .filter((line) => line.includes('AF_INET'));
}

// Git for Windows has a program of that name, which traces only its own.
const canTrace = process.platform === 'linux' && !spawnSync('strace', ['-V']).error;

test.skipIf(!canTrace)('opening and exporting open no socket (needs strace)', () => {
  expect(
    socketsOf(['-e', "const server = net.createServer().listen(0, '127.0.0.1', () => server.close())"]),
  ).not.toEqual([]);
  for (const format of ['csv', 'parquet', 'delta']) {
    const args = [
      'run',
      SAMPLE,
      '--country',
      'JM',
      '--format',
      format,
      '--output',
      join(folder, format),
      '--report',
      join(folder, 'report.html'),
    ];
    expect(socketsOf([CLI, ...args])).toEqual([]);
  }
});
