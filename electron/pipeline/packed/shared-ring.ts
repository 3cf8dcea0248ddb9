/** Carries bytes to another thread. A message of ordinary bytes allocates them twice, which keeps the collector busy. */
export class SharedRing {
  private readonly slots: SharedArrayBuffer[] = [];
  private next = 0;

  constructor(private readonly size: number) {}

  /** The copy is valid until `size` more are made. */
  copy({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
    const at = this.next++ % this.size;
    let slot = this.slots[at];
    if (!slot || slot.byteLength < byteLength) slot = this.slots[at] = new SharedArrayBuffer(2 * byteLength);
    const copy = new Uint8Array(slot, 0, byteLength);
    Buffer.from(buffer, byteOffset, byteLength).copy(copy);
    return copy;
  }
}
