// With `output.success_marker`, schedulers find an empty `_SUCCESS` wherever Spark would have left one.
import { SIDES } from '../../folder/layout/layout';
import type { Plan } from '../planning/plan';
import type { StagedFile } from './stage';
import { baseFolder, type Target } from '../../folder/layout/target';

export const SUCCESS_MARKER = '_SUCCESS';

/** The markers to write, and those that must go with their partition's last rows. */
export function successMarkers(
  { layouts }: Target,
  plan: Plan,
  data: readonly StagedFile[],
): { written: string[]; stale: string[] } {
  const marker = (folder: string): string => `${folder}/${SUCCESS_MARKER}`;
  const base = marker(baseFolder(layouts.clean));
  // A Delta table's partitions are known only through its log.
  if (layouts.clean.format === 'delta') return { written: [base], stale: [] };
  const filled = new Set(data.map(({ path }) => marker(path.slice(0, path.lastIndexOf('/')))));
  const touched = SIDES.flatMap((side) => plan.sides[side].partitions).map(({ folder }) => marker(folder));
  return { written: [...filled, base], stale: touched.filter((path) => !filled.has(path)) };
}
