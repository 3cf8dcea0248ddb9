import { expect, onTestFinished, test, vi } from 'vitest';
import { throttled } from './task';

test('throttled progress shows each new phase at once, and a burst within a phase once', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const shown: string[] = [];
  const show = throttled(({ phase, fraction }) => shown.push(`${phase} ${fraction}`));
  show({ phase: 'reading', fraction: 0.1 });
  show({ phase: 'reading', fraction: 0.2 });
  vi.advanceTimersByTime(100);
  show({ phase: 'reading', fraction: 0.3 });
  show({ phase: 'writing', fraction: 0 });
  expect(shown).toEqual(['reading 0.1', 'reading 0.3', 'writing 0']);
});
