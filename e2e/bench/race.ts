import { markdownTable } from '../../scripts/lib/markdown';
import { ScriptError } from '../../scripts/lib/project';
import { median, type Measurement } from './processes';

export type Runner = readonly [name: string, run: () => Measurement | Promise<Measurement>];

export const whole = (value: number): string => Math.round(value).toLocaleString('en');

/** The runners go in turn, so that a slow spell of the machine falls on all alike. Their results must agree. */
export async function raceOf(title: string, runners: readonly Runner[], runs: number): Promise<void> {
  const results = runners.map((): Measurement[] => []);
  for (let run = 0; run < runs; run++)
    for (const [at, [, runner]] of runners.entries()) results[at]?.push(await runner());
  const counts = new Set(results.flat().map((result) => result.counts));
  if (counts.size > 1) throw new ScriptError(`${title}: the results differ: ${[...counts].join(' / ').slice(0, 2000)}`);
  const times = results.map((own) => median(own.map(({ seconds }) => seconds)));
  const rows = runners.map(([name], at) => {
    const time = times[at] ?? NaN;
    const peak = Math.max(...(results[at] ?? []).map(({ megabytes }) => megabytes));
    return [name, time.toFixed(2), (time / (times[0] ?? NaN)).toFixed(2), whole(peak)];
  });
  console.log(`\n${markdownTable([title, `Median of ${runs} (s)`, `× ${runners[0]?.[0]}`, 'Peak (MB)'], rows)}`);
}
