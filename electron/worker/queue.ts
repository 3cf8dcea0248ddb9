import { stopIfCancelled } from '../pipeline/system/task';

/** Runs requests one at a time, in order, since they share one database. */
export class Queue {
  private readonly controllers = new Map<number, AbortController>();
  private last: Promise<unknown> = Promise.resolve();
  private running: number | undefined;

  add<T>(id: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    this.controllers.set(id, controller);
    const result = this.last.then(async () => {
      try {
        this.running = id;
        stopIfCancelled(controller);
        return await work(controller.signal);
      } finally {
        this.controllers.delete(id);
      }
    });
    this.last = result.catch(() => undefined);
    return result;
  }

  /** Spares a running request: it may be reading the file that the next one needs. */
  withdraw(id: number): void {
    if (id !== this.running) this.cancel(id);
  }

  /** Stops one request, or all. */
  cancel(id?: number): void {
    for (const [other, controller] of this.controllers) if (other === (id ?? other)) controller.abort();
  }
}
