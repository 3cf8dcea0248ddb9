import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll } from 'vitest';
import type { StoredRow } from '../support/stored';

export interface Reply {
  types: Record<string, string>;
  rows: StoredRow[];
  version?: number;
}

const { TAMIZ_PYTHON } = process.env;
if (!TAMIZ_PYTHON) throw new Error('Run these tests with: npm run test:interop');

// One process serves a whole test file, since importing pandas takes a second.
const child = spawn(TAMIZ_PYTHON, ['-X', 'utf8', join(__dirname, 'other_tools.py')], {
  stdio: ['pipe', 'pipe', 'inherit'],
});
const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
afterAll(() => void child.kill());

/** Calls a function of `other_tools.py`. */
export async function python(name: string, ...args: (string | number)[]): Promise<Reply> {
  child.stdin.write(`${JSON.stringify([name, args])}\n`);
  const { value = '{"error": "Python ended"}' } = await replies.next();
  const reply = JSON.parse(value);
  if (reply.error) throw new Error(`${name}: ${reply.error}`);
  return reply;
}
