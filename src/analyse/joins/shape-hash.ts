/** A 64-bit hash of tokens. node:crypto would cost more to load, and more to call, than the hashing itself. */
export class ShapeHash {
  #low = 0x811c9dc5 | 0;
  #high = 0x1b873593;

  /** Ignores the case of ASCII letters. */
  static of(text: string): ShapeHash {
    const hash = new ShapeHash();
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      hash.addMark(code >= 65 && code <= 90 ? code + 32 : code);
    }
    return hash;
  }

  add(token: ShapeHash): void {
    const low = Math.imul(this.#low ^ token.#low, 0x85ebca6b);
    const high = Math.imul(this.#high ^ token.#high, 0x5bd1e995);
    this.#low = low ^ (low >>> 13);
    this.#high = high ^ (high >>> 15);
  }

  addMark(code: number): void {
    this.#low = Math.imul(this.#low ^ code, 0x01000193);
    const mixed = Math.imul(this.#high ^ code, 0x5bd1e995);
    this.#high = mixed ^ (mixed >>> 15);
  }

  digest(): string {
    return String.fromCharCode(this.#low & 0xffff, this.#low >>> 16, this.#high & 0xffff, this.#high >>> 16);
  }
}

/** Stands for a list of values, exactly as they are, without keeping them. */
export function digestOf(values: readonly string[]): string {
  const hash = new ShapeHash();
  for (const value of values) {
    for (let at = 0; at < value.length; at++) hash.addMark(value.charCodeAt(at));
    hash.addMark(0x10000);
  }
  return hash.digest();
}
