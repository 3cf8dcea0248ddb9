// A standalone master and its workers, on 127.0.0.1 and on ports that the system chooses.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { QUICK_JAVA, SPARK_HOME } from './spark';

const ADDRESS = ['--host', '127.0.0.1', '--port', '0', '--webui-port', '0'];
const LISTENING = '0A';

export class Cluster {
  private readonly daemons: { child: ChildProcess; closed: Promise<unknown> }[] = [];

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  /** Returns the master's URL. */
  async start(workerFolders: string[]) {
    const url = await this.daemon('master.Master', [], /Starting Spark master at (spark:\S+)\s/);
    const options = (folder: string) => ['--cores', '1', '--memory', '1g', '--work-dir', folder, url];
    await Promise.all(
      workerFolders.map((folder) => this.daemon('worker.Worker', options(folder), /(Successfully registered)/)),
    );
    return url;
  }

  async stop() {
    for (const { child } of this.daemons) child.kill();
    await Promise.all(this.daemons.map(({ closed }) => closed));
  }

  /** The addresses on which the daemons listen, in the hexadecimal of Linux's /proc. */
  listeningAddresses() {
    const targetOf = (link: string) => {
      try {
        return readlinkSync(link);
      } catch {
        return 'closed meanwhile';
      }
    };
    const sockets = this.daemons.flatMap(({ child: { pid } }) =>
      readdirSync(`/proc/${pid}/fd`).map((descriptor) => targetOf(`/proc/${pid}/fd/${descriptor}`)),
    );
    return readdirSync('/proc/net')
      .filter((table) => /^tcp6?$/.test(table))
      .flatMap((table) => readFileSync(`/proc/net/${table}`, 'utf8').split('\n'))
      .map((line) => line.trim().split(/\s+/))
      .filter((fields) => fields[3] === LISTENING && sockets.includes(`socket:[${fields[9]}]`))
      .map((fields) => fields[1]!.split(':')[0]!);
  }

  private daemon(name: string, args: string[], ready: RegExp) {
    const child = spawn(
      join(SPARK_HOME, 'bin', 'spark-class'),
      [`org.apache.spark.deploy.${name}`, ...ADDRESS, ...args],
      {
        env: { ...this.env, SPARK_DAEMON_JAVA_OPTS: `${QUICK_JAVA} -Dspark.master.rest.enabled=false` },
        stdio: ['ignore', 'ignore', 'pipe'],
      },
    );
    const closed = once(child, 'close');
    this.daemons.push({ child, closed });
    let log = '';
    return new Promise<string>((resolve, reject) => {
      child.stderr.on('data', (chunk) => {
        const found = ready.exec((log += chunk));
        if (found) resolve(found[1]!);
      });
      closed.then(() => reject(new Error(`${name} ended:\n${log}`)), reject);
    });
  }
}
