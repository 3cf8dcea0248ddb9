import { runTool } from './lib/project';

export async function main(): Promise<void> {
  await runTool('eslint/bin/eslint.js', ['--max-warnings=0', '.']);
  await runTool('prettier/bin/prettier.cjs', ['--check', '--log-level=warn', '.']);
}
