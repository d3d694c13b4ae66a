/** Thrown when a token runs past the bytes that have arrived. It is no Error, so throwing it costs little. */
export const NEED_MORE: unique symbol = Symbol("need more bytes");

/** A read position in little-endian bytes. */
export class Cursor {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;
  /** After NEED_MORE: there is no point in trying again until the bytes reach this far. */
  wanted = 0;

  /** Moves past `count` bytes, and gives where they start. */
  take(count: number): number {
    const start = this.at;
    if (start + count > this.bytes.length) this.need(start + count);
    this.at = start + count;
    return start;
  }

  need(end: number): never {
    this.wanted = end;
    throw NEED_MORE;
  }

  u8(): number {
    return this.bytes[this.take(1)] as number;
  }

  u16(): number {
    const start = this.take(2);
    return (this.bytes[start] as number) | ((this.bytes[start + 1] as number) << 8);
  }

  u32(): number {
    return this.bytes.readUInt32LE(this.take(4));
  }

  /** `characters` UTF-16 units. */
  text(characters: number): string {
    return this.bytes.toString("utf16le", this.take(characters * 2), this.at);
  }
}
