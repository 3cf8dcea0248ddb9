import type { Bridge, InputOf, OutputOf, WindowChannel } from '../../shared/contract';
import { TamizError } from '../../shared/errors';
import { packed } from '../../shared/recipe-transport';

export const bridge: Bridge = (window as Window & typeof globalThis & { tamiz: Bridge }).tamiz;

let lastTicket = 0;

/** Rejects with a `TamizError`. `signal` withdraws the request if the worker has not begun it. */
export async function ask<Name extends WindowChannel>(
  channel: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<OutputOf<Name>> {
  const ticket = ++lastTicket;
  signal?.addEventListener('abort', () => void ask('withdraw', { ticket }));
  const result = await bridge.ask(channel, packed(input), ticket);
  if (!result.ok) throw new TamizError(result.error.code, result.error.params);
  return result.value;
}

export const isCancelled = (error: unknown): boolean => error instanceof TamizError && error.code === 'cancelled';
