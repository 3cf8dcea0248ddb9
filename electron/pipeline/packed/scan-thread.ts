// A thread that answers each block of lines with its packed rows.
import { parentPort, workerData } from 'node:worker_threads';
import { Scanner, type LineForm } from './scanner';

const scanner = new Scanner(workerData as LineForm);
parentPort?.on('message', (block: Uint8Array) => parentPort?.postMessage(scanner.scan(block)));
