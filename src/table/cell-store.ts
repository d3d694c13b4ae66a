import { Spool } from "../input/spool.js";

/** Display text has had its control characters made visible, so these cannot occur in it. */
const SEPARATOR = "\x1f";
export const NULL_CELL = "\x1e";

export interface CellBlock {
  /** Row after row. */
  readonly cells: readonly string[];
  /** How many cells of the terminal each takes. */
  readonly widths: ArrayLike<number>;
}

/** Or the lines of a message that fell between rows. */
export type StoredBlock = CellBlock | { readonly message: readonly string[] };

const HELD_CHARACTERS = 1_000_000;
/** What a small string costs beyond its characters. */
const CELL_OVERHEAD = 8;

/** Holds a padded table's cells until its widths are known. Past a budget they are packed into a spool. */
export class CellStore {
  readonly #held: StoredBlock[] = [];
  #room: number;
  #spool: Spool | undefined;

  constructor(heldCharacters: number = HELD_CHARACTERS) {
    this.#room = heldCharacters;
  }

  addCells(cells: readonly string[], widths: Uint32Array, characters: number): void {
    this.#room -= characters + cells.length * CELL_OVERHEAD;
    if (this.#room >= 0) {
      this.#held.push({ cells, widths });
      return;
    }
    this.#spool ??= new Spool();
    this.#spool.add(Buffer.from(widths.buffer, widths.byteOffset, widths.byteLength));
    this.#spool.add(Buffer.from(cells.join(SEPARATOR)));
  }

  addMessage(message: readonly string[]): void {
    if (!this.#spool) {
      this.#held.push({ message });
      return;
    }
    // No widths: that marks a message.
    this.#spool.add(Buffer.alloc(0));
    this.#spool.add(Buffer.from(message.join(SEPARATOR)));
  }

  *blocks(): Generator<StoredBlock> {
    yield* this.#held;
    let widths: Uint32Array | undefined;
    for (const record of this.#spool?.records() ?? []) {
      if (!widths) {
        widths = new Uint32Array(new Uint8Array(record).buffer);
        continue;
      }
      const texts = record.toString().split(SEPARATOR);
      yield widths.length === 0 ? { message: texts } : { cells: texts, widths };
      widths = undefined;
    }
  }

  close(): void {
    this.#spool?.close();
  }
}
