import { LineSplitter, withoutLineEnd } from "../../input/lines.js";
import type { CapturedCommand } from "./command.js";

const HEADER = /^ {6}Executed DbCommand \(([\d,]+)ms\) \[Parameters=\[(.*)\], CommandType=/;
const PARAMETER = /@(\w+)='([^']*)'/g;
const SQL_START = /^(?:--|(?:SELECT|WITH|INSERT|UPDATE|DELETE|MERGE|DECLARE|SET|EXEC)\b)/;

/** Finds the commands in a capture: EF Core's console logger, and bare SQL. */
export class CaptureReader {
  readonly #splitter = new LineSplitter();
  #number = 0;
  #entry: { command: Omit<CapturedCommand, "sql">; indent: string; lines: string[] } | undefined;

  /** Takes decoded text, in pieces of any size. */
  write(text: string): CapturedCommand[] {
    return this.#splitter.write(text).flatMap((line) => this.#read(withoutLineEnd(line)));
  }

  /** A live stream has gone quiet: gives up the entry in hand if it looks complete. */
  idle(): CapturedCommand[] {
    return this.#entry?.indent && this.#entry.lines.length > 0 ? this.#finish() : [];
  }

  end(): CapturedCommand[] {
    return [...this.#splitter.end().flatMap((line) => this.#read(withoutLineEnd(line))), ...this.#finish()];
  }

  #read(text: string): CapturedCommand[] {
    const line = ++this.#number;
    const header = HEADER.exec(text);
    if (this.#entry && !header && text.startsWith(this.#entry.indent)) {
      this.#entry.lines.push(text.slice(this.#entry.indent.length));
      return [];
    }
    const done = this.#finish();
    if (header) {
      const parameters = [...(header[2] ?? "").matchAll(PARAMETER)].map(([, name = "", value = ""]) =>
        value === "?" ? { name } : { name, value },
      );
      const elapsedMs = Number(header[1]?.replaceAll(",", ""));
      this.#entry = { command: { line: line + 1, parameters, orm: "efcore", elapsedMs }, indent: "      ", lines: [] };
    } else if (SQL_START.test(text)) {
      this.#entry = { command: { line, parameters: [] }, indent: "", lines: [text] };
    }
    return done;
  }

  #finish(): CapturedCommand[] {
    const entry = this.#entry;
    this.#entry = undefined;
    return entry ? [{ ...entry.command, sql: entry.lines.join("\n").trimEnd() }] : [];
  }
}
