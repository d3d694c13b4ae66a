import { isAscii, isUtf8 } from "node:buffer";
import { SqlppError } from "../errors.js";
import { binaryKind, encodingNamed, HEAD_BYTES, markedEncoding, unmarkedUtf16 } from "./encodings.js";
import { iconv } from "./iconv.js";

export interface DecodeOptions {
  /** The user's `--encoding`. A byte-order mark outranks it. */
  readonly encoding?: string | undefined;
  /** For logs: a bad byte becomes U+FFFD, and text flows before a full head has arrived. */
  readonly lenient?: boolean;
  /** Called once if a code page had to be guessed. */
  readonly onNotice?: (notice: string) => void;
}

type Decode = (bytes: Buffer, last: boolean) => string;

const EMPTY: Buffer = Buffer.alloc(0);
const GUESSED = "windows-1252";

/** Turns chunks of bytes into text. The text is the same wherever the chunks were cut. */
export class Decoder {
  readonly #name: string;
  readonly #options: DecodeOptions;
  #held = EMPTY;
  #sniffed = false;
  /** Unset while the input has been plain ASCII, which every candidate reads alike. */
  #decode: Decode | undefined;
  #atStart = true;

  constructor(name: string, options: DecodeOptions = {}) {
    this.#name = name;
    this.#options = options;
  }

  write(chunk: Buffer): string {
    return this.#withoutMark(this.#read(chunk, false));
  }

  end(): string {
    return this.#withoutMark(this.#read(EMPTY, true));
  }

  #withoutMark(text: string): string {
    if (!this.#atStart || text === "") return text;
    this.#atStart = false;
    return text.startsWith("\ufeff") ? text.slice(1) : text;
  }

  #read(chunk: Buffer, last: boolean): string {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    this.#held = EMPTY;
    if (!this.#sniffed) {
      if (!last && bytes.length < (this.#options.lenient ? 16 : HEAD_BYTES)) return this.#hold(bytes);
      this.#sniff(bytes.subarray(0, HEAD_BYTES));
    }
    if (this.#decode) return this.#decode(bytes, last);
    if (isAscii(bytes)) return bytes.toString("latin1");

    // The first character beyond ASCII settles it.
    const at = bytes.findIndex((byte) => byte > 127);
    if (!last && bytes.length < at + 4) return bytes.toString("latin1", 0, at) + this.#hold(bytes.subarray(at));
    const utf8 = [2, 3, 4].some((length) => isUtf8(bytes.subarray(at, at + length)));
    if (!utf8) {
      this.#options.onNotice?.(
        `${this.#name} is not UTF-8, so it was read as Windows-1252. If that is wrong, give --encoding.`,
      );
    }
    this.#decode = this.#decoderFor(utf8 ? "utf-8" : GUESSED);
    return this.#decode(bytes, last);
  }

  #hold(bytes: Buffer): string {
    this.#held = Buffer.from(bytes);
    return "";
  }

  #sniff(head: Buffer): void {
    this.#sniffed = true;
    const asked = this.#options.encoding === undefined ? undefined : encodingNamed(this.#options.encoding);
    const encoding = markedEncoding(head) ?? asked ?? unmarkedUtf16(head);
    if (encoding) {
      this.#decode = this.#decoderFor(encoding);
      return;
    }
    const kind = binaryKind(head);
    if (kind) throw new SqlppError("INPUT", `${this.#name} is ${kind}, not text. Give a text file.`);
  }

  #decoderFor(encoding: string): Decode {
    const strict = !this.#options.lenient;
    const invalid = (): SqlppError =>
      new SqlppError(
        "INPUT",
        `${this.#name} has bytes that are not valid ${encoding}. Save it as UTF-8, or name its encoding with --encoding.`,
      );
    if (encoding === "utf-8" || encoding === "utf-16le" || encoding === "utf-16be") {
      const decoder = new TextDecoder(encoding, { fatal: strict, ignoreBOM: true });
      return (bytes, last) => {
        try {
          return decoder.decode(bytes, { stream: !last });
        } catch {
          throw invalid();
        }
      };
    }
    const decoder = iconv().getDecoder(encoding as Parameters<ReturnType<typeof iconv>["getDecoder"]>[0], {
      stripBOM: false,
    });
    return (bytes, last) => {
      const text = decoder.write(bytes) + (last ? (decoder.end() ?? "") : "");
      if (strict && text.includes("\ufffd")) throw invalid();
      return text;
    };
  }
}

export function decode(bytes: Buffer, name: string, options?: DecodeOptions): string {
  const decoder = new Decoder(name, options);
  return decoder.write(bytes) + decoder.end();
}
