import { buildApp, buildForNode } from './lib/bundles';

export async function main(args: string[]): Promise<void> {
  await (args.includes('--no-app') ? buildForNode() : buildApp());
}
