import type { Job } from '../settings/resolve';
export async function writeSparkJob(j: Job, o: string): Promise<string> {
  throw new Error(o + j);
}
