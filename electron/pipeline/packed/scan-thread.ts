// A thread that is told a file's form, and then answers each block of lines with its packed rows.
import { parentPort, workerData } from 'node:worker_threads';
import { Scanner, type LineForm } from './scanner';

parentPort?.once('message', (form: LineForm) => {
  const scanner = new Scanner(form, workerData as number);
  parentPort?.on('message', (block: Uint8Array) => parentPort?.postMessage(scanner.scan(block)));
});
