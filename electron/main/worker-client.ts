import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { AppEvent, FromWorker, InputOf, OutputOf, Result, ToWorker, WorkerChannel } from '../../shared/contract';
import { TamizError } from '../../shared/errors';

interface Pending {
  /** The page's own number for the request. */
  ticket: number | undefined;
  settle: (result: Result<unknown>) => void;
}

/** Starts the worker when it is first needed, and again after it has died. */
export class WorkerClient {
  private worker: Worker | undefined;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;

  constructor(private readonly onEvent: (event: AppEvent) => void) {}

  async ask<Name extends WorkerChannel>(channel: Name, input: InputOf<Name>, ticket?: number): Promise<OutputOf<Name>> {
    const id = ++this.lastId;
    this.worker ??= this.start();
    this.post({ type: 'request', id, channel, input });
    const result = await new Promise<Result<unknown>>((settle) => this.pending.set(id, { ticket, settle }));
    this.pending.delete(id);
    if (!result.ok) throw new TamizError(result.error.code, result.error.params);
    return result.value as OutputOf<Name>;
  }

  withdraw(ticket: number): void {
    for (const [id, request] of this.pending) if (request.ticket === ticket) this.post({ type: 'withdraw', id });
  }

  cancel(): void {
    this.post({ type: 'cancel' });
  }

  /** Cancels its work and waits until it has cleaned up. */
  async stop(): Promise<void> {
    const { worker } = this;
    this.post({ type: 'stop' });
    if (worker) await new Promise((resolve) => worker.once('exit', resolve));
  }

  private post(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private start(): Worker {
    return new Worker(join(__dirname, 'worker.cjs'))
      .on('message', (message: FromWorker) =>
        message.type === 'progress' ? this.onEvent(message) : this.pending.get(message.id)?.settle(message.result),
      )
      .on('error', (error) => console.error('The worker failed:', error))
      .on('exit', () => {
        this.worker = undefined;
        this.onEvent({ type: 'worker_stopped' });
        for (const { settle } of this.pending.values()) settle({ ok: false, error: { code: 'worker_stopped' } });
      });
  }
}
