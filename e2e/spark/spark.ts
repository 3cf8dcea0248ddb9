import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll } from 'vitest';
import { makeFolder, removeFolder } from '../support/files';

function fromScript(variable: string) {
  const value = process.env[variable];
  if (!value) throw new Error(`${variable} is unset. Run these tests with: npm run test:spark`);
  return value;
}

export const SPARK_HOME = fromScript('SPARK_HOME');
export const PYTHON = fromScript('PYSPARK_PYTHON');
const JARS = fromScript('TAMIZ_DELTA_JARS');

const DELTA_JARS = {
  'spark.jars': readdirSync(JARS)
    .filter((name) => name.endsWith('.jar'))
    .map((name) => join(JARS, name))
    .join(),
};

/** Short runs start sooner without Java's optimising compiler. */
export const QUICK_JAVA = '-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC';

/** The variables for a Spark that keeps to 127.0.0.1 and to `folder`, with these settings in its spark-defaults.conf. */
export function sparkEnvironment(folder: string, settings: Record<string, string> = {}) {
  const all = {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.ui.enabled': 'false',
    'spark.driver.extraJavaOptions': QUICK_JAVA,
    'spark.executor.extraJavaOptions': QUICK_JAVA,
    'spark.sql.warehouse.dir': join(folder, 'warehouse'),
    'spark.sql.shuffle.partitions': '4',
    'spark.databricks.delta.snapshotPartitions': '1',
    'spark.sql.sources.parallelPartitionDiscovery.threshold': '100000',
    ...settings,
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, 'spark-defaults.conf'),
    Object.entries(all)
      .map((entry) => `${entry.join(' ')}\n`)
      .join(''),
  );
  const local = { SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: '127.0.0.1', SPARK_LOCAL_DIRS: folder };
  return { ...process.env, ...local, SPARK_CONF_DIR: folder };
}

export interface Data {
  schema: [name: string, type: string][];
  rows: Record<string, string | null>[];
}

function startSession(folder: string) {
  const env = sparkEnvironment(folder, {
    ...DELTA_JARS,
    'spark.master': 'local[2]',
    'spark.driver.memory': '2g',
    'spark.sql.extensions': 'io.delta.sql.DeltaSparkSessionExtension',
    'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
    // Small enough that the sample is read in several blocks, as a large file is.
    'spark.sql.files.maxPartitionBytes': '64k',
    'spark.sql.files.openCostInBytes': '1k',
  });
  // spark-submit would not pass its standard input on.
  const child = spawn(PYTHON, [join(__dirname, 'shared_session.py')], { env, cwd: folder });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk) => (log = (log + chunk).slice(-4000)));
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(request: string[]) {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      for (let line = await replies.next(); !line.done; line = await replies.next()) {
        // Java may print here too.
        if (!/^\{"(value|error)"/.test(line.value)) continue;
        const { value, error } = JSON.parse(line.value);
        if (error) throw new Error(error);
        return value;
      }
      throw new Error(`Spark ended:\n${log}`);
    },
    async stop() {
      child.stdin.end();
      await closed;
    },
  };
}

/** Gives a test file a temporary folder, and returns a maker of new paths in it. */
export function usePaths() {
  let folder = '';
  let count = 0;
  beforeAll(() => void (folder = makeFolder()));
  afterAll(() => removeFolder(folder));
  return (name = 'out') => {
    const parent = join(folder, String(count++));
    mkdirSync(parent);
    return join(parent, name);
  };
}

/** One Spark session for all tests of a file. */
export function useSpark() {
  const newPath = usePaths();
  let session: ReturnType<typeof startSession>;
  beforeAll(() => void (session = startSession(newPath('spark'))));
  afterAll(() => session.stop());
  return {
    newPath,
    runJob: (args: string[]): Promise<{ status: number; stdout: string; stderr: string }> =>
      session.ask(['job', ...args]),
    read: (format: string, path: string): Promise<Data> => session.ask(['read', format, path]),
    manualLine: (line: string, clean: string): Promise<Record<string, string>[]> => session.ask(['line', line, clean]),
    sql: (statement: string): Promise<Record<string, unknown>[]> => session.ask(['sql', statement]),
  };
}

export type Spark = ReturnType<typeof useSpark>;
