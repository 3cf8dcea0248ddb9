import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { zipBytes } from './zip-writer';

test('a failure of the pieces reaches the reader, so that no archive is saved cut short', async () => {
  async function* failing() {
    yield { name: 'a', text: 'start' };
    throw new Error('cancelled');
  }
  await expect(buffer(zipBytes(failing()))).rejects.toThrow('cancelled');
});

test('a reader that stops early goes on only once the pieces have stopped too', async () => {
  let isRunning = true;
  async function* endless() {
    try {
      for (;;) yield { name: 'a', text: randomBytes(50_000).toString('hex') };
    } finally {
      isRunning = false;
    }
  }
  const bytes = zipBytes(endless());
  await bytes.next();
  await bytes.return(undefined);
  expect(isRunning).toBe(false);
});
