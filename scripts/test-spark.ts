// npm run test:spark [-- filters]
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildForNode } from './lib/bundles';
import { inCache, inProject, run, TO_STDERR } from './lib/project';
import { pythonFor } from './lib/python';
import { runVitest } from './lib/suites';
import { ensureCommands } from './lib/system-packages';

const PYTHON_SOURCES = ['electron/pipeline/spark/driver', 'e2e/spark'];
const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

/** Returns the folder of Delta Lake's jars. */
async function deltaJars(): Promise<string> {
  const wanted = readFileSync(inProject('e2e', 'spark', 'pom.xml'), 'utf8');
  const folder = inCache('delta-jars');
  const stamp = join(folder, 'pom.xml');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return folder;
  await ensureCommands({ mvn: 'maven' }, 'The Spark suite');
  console.error("Fetching Delta Lake's jars…");
  rmSync(folder, { recursive: true, force: true });
  const options = ['-DincludeGroupIds=io.delta', `-DoutputDirectory=${folder}`, `-DmarkersDirectory=${folder}`];
  await run('mvn', ['--quiet', '--batch-mode', '--file=e2e/spark/pom.xml', COPY_DEPENDENCIES, ...options], TO_STDERR);
  writeFileSync(stamp, wanted);
  return folder;
}

async function checkPython(python: string): Promise<void> {
  await run(python, ['-m', 'ruff', 'check', '--no-cache', ...PYTHON_SOURCES]);
  await run(python, ['-m', 'ruff', 'format', '--no-cache', '--check', ...PYTHON_SOURCES]);
  await run(python, ['-m', 'mypy', '--strict', '--cache-dir', inCache('mypy'), ...PYTHON_SOURCES]);
}

export async function main(args: string[]): Promise<void> {
  if (!process.env.TAMIZ_REFERENCE_DIR)
    console.error('TAMIZ_REFERENCE_DIR is unset: the tests on the real file are skipped.');
  await ensureCommands({ java: 'default-jre-headless' }, 'The Spark suite');
  const python = await pythonFor('spark');
  const jars = await deltaJars();
  await checkPython(python);
  await buildForNode();
  const home = execFileSync(python, ['-c', 'import pyspark; print(pyspark.__path__[0])'], { encoding: 'utf8' }).trim();
  await runVitest('spark', args, { SPARK_HOME: home, PYSPARK_PYTHON: python, TAMIZ_DELTA_JARS: jars });
}
