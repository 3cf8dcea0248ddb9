import { TamizError } from '../../shared/errors';
import type { Message } from '../../shared/messages';
import type { Progress } from '../../shared/results';

/** How a caller follows and cancels long work. */
export interface Task {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  onLog?: ((level: 'debug' | 'info', message: Message) => void) | undefined;
}

export function stopIfCancelled(task: Task): void {
  if (task.signal?.aborted) throw new TamizError('cancelled');
}

export function report(task: Task, phase: Progress['phase'], fraction: number | null = null): void {
  stopIfCancelled(task);
  task.onProgress?.({ phase, fraction });
}
