import { LineSplitter, withoutLineEnd } from "../../input/lines.js";
import { type CapturedCommand, STATEMENT_LIMIT } from "./command.js";
import { LogStream } from "./log-stream.js";
import { peel } from "./transport.js";

/** A longer line is read in parts. A part has room for a header and a statement that is just past the limit. */
const LINE_PART = STATEMENT_LIMIT + 1024 * 1024;
const MOST_STREAMS = 256;

/** Finds the commands in a capture, whatever mix of formats it holds. */
export class CaptureReader {
  readonly #splitter = new LineSplitter();
  #found: CapturedCommand[] = [];
  readonly #keep = (command: CapturedCommand): void => void this.#found.push(command);
  readonly #plain = new LogStream(undefined, this.#keep);
  readonly #containers = new Map<string, LogStream>();
  #number = 0;
  /** The stream that is part-way through a cut line. */
  #midLine: LogStream | undefined;

  /** Takes decoded text, in pieces of any size. */
  write(text: string): CapturedCommand[] {
    // Long lines are cut at fixed lengths, so that the pieces they came in make no difference.
    for (let at = 0; at < text.length; ) {
      const room = LINE_PART - this.#splitter.pendingLength;
      for (const line of this.#splitter.write(text.slice(at, at + room))) this.#read(withoutLineEnd(line), false);
      if (this.#splitter.pendingLength >= LINE_PART) this.#read(this.#splitter.end().join(""), true);
      at += room;
    }
    return this.#handOver();
  }

  /** A live stream has gone quiet: gives up the entries in hand that look complete. */
  idle(): CapturedCommand[] {
    // Half a line shows that the writer is not done.
    if (this.#splitter.pendingLength > 0 || this.#midLine) return [];
    for (const stream of this.#streams()) stream.idle();
    return this.#handOver();
  }

  end(): CapturedCommand[] {
    for (const line of this.#splitter.end()) this.#read(withoutLineEnd(line), false);
    for (const stream of this.#streams()) stream.end();
    return this.#handOver();
  }

  #read(text: string, cut: boolean): void {
    let stream = this.#midLine;
    if (stream) {
      stream.readRest({ text, number: this.#number, cut });
    } else {
      const peeled = peel(text);
      stream = peeled.container === undefined ? this.#plain : this.#container(peeled.container);
      stream.read(peeled, ++this.#number, cut);
    }
    this.#midLine = cut ? stream : undefined;
  }

  #container(name: string): LogStream {
    let stream = this.#containers.get(name);
    if (stream) return stream;
    for (const [oldest, idle] of this.#containers) {
      if (this.#containers.size < MOST_STREAMS) break;
      idle.end();
      this.#containers.delete(oldest);
    }
    stream = new LogStream(name, this.#keep);
    this.#containers.set(name, stream);
    return stream;
  }

  #streams(): LogStream[] {
    return [this.#plain, ...this.#containers.values()];
  }

  #handOver(): CapturedCommand[] {
    const found = this.#found;
    this.#found = [];
    return found;
  }
}
