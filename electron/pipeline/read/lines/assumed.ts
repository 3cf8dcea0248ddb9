import type { Notice } from '../../../../shared/messages';
import type { Assumption } from '../../../../shared/parsing/assumptions';
import type { Settings } from '../../../../shared/settings/schema';

/** Keeps count of the rows of one file on which each assumption was made. */
export class Assumed {
  private readonly made = new Map<Assumption, { count: number; line: number }>();

  constructor(private readonly allowed: Settings['input']['assume']) {}

  allows(id: Assumption): boolean {
    return this.allowed[id] !== false;
  }

  has(id: Assumption): boolean {
    return this.made.has(id);
  }

  /** Makes the assumption on this line, and says whether the settings allow it. */
  make(id: Assumption, line: number): boolean {
    const { count = 0, line: first = line } = this.made.get(id) ?? {};
    if (this.allows(id)) this.made.set(id, { count: count + 1, line: first });
    return this.allows(id);
  }

  noticesFor(file: string): Notice[] {
    return [...this.made].map(([code, tally]) => ({ code, params: { file, ...tally } }));
  }
}
