import { writeFileSync } from 'node:fs';
import { generatedFiles } from './lib/reference-tables';

export function main(): void {
  for (const [path, content] of generatedFiles()) writeFileSync(path, content);
}
