import type { Metrics } from '../../../shared/results';
export async function submitJob(...a: unknown[]): Promise<Metrics> {
  throw new Error('' + a);
}
