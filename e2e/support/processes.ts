import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { CLI, environment } from './cli';

/** See `signal-at-step.cjs`. */
export type Interruption = { SIGNAL: NodeJS.Signals; STEP?: string; MATCH?: string; CALLS?: string };

/** Starts the built command line, and does not wait for it. */
export function startTamiz(args: string[], interruption?: Interruption) {
  const preload = interruption ? ['--require', join(__dirname, 'signal-at-step.cjs')] : [];
  const child = spawn(process.execPath, [...preload, CLI, ...args], {
    env: { ...environment(), ...interruption },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const ended = new Promise<{ status: number | null; stderr: string }>((resolve) =>
    child.on('close', (status) => resolve({ status, stderr })),
  );
  const says = (text: string) =>
    new Promise<void>((resolve, reject) => {
      const check = () => stderr.includes(text) && resolve();
      check();
      child.stderr.on('data', check);
      void ended.then(() => reject(new Error(`It ended without saying "${text}": ${stderr}`)));
    });
  const resume = () => {
    // A SIGCONT that comes before the process has stopped is lost, so it is repeated.
    const timer = setInterval(() => child.kill('SIGCONT'), 50);
    return ended.finally(() => clearInterval(timer));
  };
  return { ended, says, resume };
}
