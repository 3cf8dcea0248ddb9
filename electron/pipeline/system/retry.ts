import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from './system-errors';

const RETRY_FOR_MS = 10_000;
const LONGEST_PAUSE_MS = 500;

/** On Windows, an antivirus, the indexer or OneDrive holds a new or changed file for some seconds. */
export async function withRetry<T>(work: () => T | Promise<T>): Promise<T> {
  for (let waited = 0, pause = 20; ; waited += pause, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await work();
    } catch (error) {
      const isHeld = process.platform === 'win32' && /^(EPERM|EBUSY|EACCES)$/.test(errorCode(error) ?? '');
      if (!isHeld || waited >= RETRY_FOR_MS) throw error;
      await sleep(pause);
    }
  }
}
