import { english, type Message, type MessageId, type Params } from './messages';
import { CHECK_ERRORS } from './messages/output-errors';
import { SETTINGS_ERRORS } from './messages/settings-errors';

const EXIT_CANCELLED = 130;

/** A failure that says what happened, where, and what to do. */
export class TamizError extends Error {
  override readonly name = 'TamizError';

  constructor(
    readonly code: MessageId,
    readonly params: Params = {},
  ) {
    super(english(code, params));
  }

  get exitCode(): number {
    if (this.code === 'cancelled') return EXIT_CANCELLED;
    if (this.code in CHECK_ERRORS) return 3;
    return this.code in SETTINGS_ERRORS ? 2 : 1;
  }
}

export const describeError = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const asTamizError = (error: unknown): TamizError =>
  error instanceof TamizError ? error : new TamizError('unexpected', { detail: describeError(error) });

export function asMessage(error: unknown): Message {
  const { code, params } = asTamizError(error);
  return { code, params };
}
