// A thread that answers each block of lines with its packed rows.
import { parentPort, workerData } from 'node:worker_threads';
import { Scanner, type LineForm } from './scanner';
import { SharedRing } from './shared-ring';

const { form, blocksInUse } = workerData as { form: LineForm; blocksInUse: number };
const scanner = new Scanner(form);
const ring = new SharedRing(blocksInUse);

parentPort?.on('message', (block: Uint8Array) => {
  const scanned = scanner.scan(block);
  parentPort?.postMessage(
    scanned && { ...scanned, rows: new Int32Array(ring.copy(scanned.rows).buffer, 0, scanned.rows.length) },
  );
});
