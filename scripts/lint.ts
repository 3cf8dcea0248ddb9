import { runTool } from './lib/project';

export async function main(): Promise<void> {
  await runTool('eslint/bin/eslint.js', ['--max-warnings=0', '.']);
  await runTool('dependency-cruiser/bin/dependency-cruise.mjs', ['electron', 'renderer', 'shared', 'scripts', 'e2e']);
  await runTool('prettier/bin/prettier.cjs', ['--check', '--log-level=warn', '.']);
}
