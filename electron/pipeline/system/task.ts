import { TamizError } from '../../../shared/errors';
import type { Message } from '../../../shared/messages';
import type { Progress } from '../../../shared/results';

const PROGRESS_GAP_MS = 50;

/** How a caller follows and cancels long work. */
export interface Task {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  onLog?: ((level: 'debug' | 'info' | 'warn', message: Message) => void) | undefined;
}

export function stopIfCancelled(task: Task): void {
  if (task.signal?.aborted) throw new TamizError('cancelled');
}

export function report(task: Task, phase: Progress['phase'], fraction: number | null = null): void {
  stopIfCancelled(task);
  task.onProgress?.({ phase, fraction });
}

/** Work can report thousands of times a second. This passes on each new phase, and what an eye can follow of the rest. */
export function throttled(show: (progress: Progress) => void): (progress: Progress) => void {
  let shown = { phase: '', at: 0 };
  return (progress) => {
    const at = performance.now();
    if (progress.phase === shown.phase && at - shown.at < PROGRESS_GAP_MS) return;
    shown = { phase: progress.phase, at };
    show(progress);
  };
}
