// EF Core in text logs: the console logger, LogTo, Serilog, NLog and any other sink that prints its message.
import type { Draft } from "../command.js";
import type { Entry, Format, Line, Log } from "../format.js";
import { interrupts, isException, isLogHeader } from "../headers.js";
import { freeFromTags, restoreLineEnds, unescapeString, unfuse } from "../sql/one-line.js";
import { SqlLines } from "../sql/sql-lines.js";
import { requestIn } from "../surroundings.js";
import { TextBuffer } from "../text-buffer.js";
import { OPENING, recordEfCore } from "./ef-core-command.js";

const START = new RegExp(String.raw`(?:${OPENING.source})(?: \("?(\d[\d.,'’\s]{0,20})"? ?ms\))? \[Parameters=\[`);
const END = /\], CommandType='"?(\w{1,40})"?', CommandTimeout='"?(\d{1,10})"?'\]/;
const CONSOLE_INDENT = "      ";
/** What a Serilog template puts after the message. */
const PROPERTIES = / (?:\{ ?"?(?:EventId|SourceContext|RequestId)"? ?[:=]|<s:Microsoft\.)/;

export const efCore: Format = (line, log) => {
  const start = line.text.includes("DbCommand") ? START.exec(line.text) : null;
  return start ? new CommandEntry(line, start, log) : undefined;
};

/** At Debug level EF Core prints its query plans, which hold something very like SQL that never ran. */
export const efCoreExpression: Format = ({ text }) => {
  if (!/(?:Generated query execution expression|(?:Compiling|Optimized) query (?:expression|model)):/.test(text)) {
    return undefined;
  }
  let ended = /'"?\s?$/.test(text.slice(-3));
  return {
    take(line) {
      if (ended || isLogHeader(line.text) || line.text.includes(" DbCommand ")) return false;
      ended = /'"?$/.test(line.text.slice(-2));
      return true;
    },
    looksComplete: () => true,
    close: () => {},
  };
};

class CommandEntry implements Entry {
  readonly #log: Log;
  readonly #start: RegExpExecArray;
  readonly #parameters = new TextBuffer();
  #end: RegExpExecArray | null = null;
  /** What stands before the message, if the lines after it have the same. */
  #margin: string;
  #line: number;
  /** What followed the details on their line. */
  #rest = "";
  /** The console logger's indent marks the end of the SQL. Without it, the SQL itself has to show where it ends. */
  #indented: TextBuffer | undefined;
  #loose: SqlLines | undefined;
  #request: string | undefined;
  #ended = false;

  constructor(line: Line, start: RegExpExecArray, log: Log) {
    this.#log = log;
    this.#start = start;
    this.#line = line.number;
    this.#margin = line.text.slice(0, start.index);
    log.surroundings.noticePrefix(this.#margin);
    this.#readDetails(line.text.slice(start.index + start[0].length));
  }

  take({ text, number }: Line): boolean {
    if (this.#ended) return false;
    const inside = hasMargin(text, this.#margin);
    if (this.#indented) return this.#takeIndented(this.#indented, text, inside);
    const content = inside ? text.slice(this.#margin.length) : text;
    if (this.#loose) return this.#takeLoose(this.#loose, content);
    if (text.includes(" DbCommand ") || (this.#end ? isLogHeader(content) : interrupts(content))) return false;
    if (!this.#end) {
      this.#line = number;
      this.#readDetails(content);
      return true;
    }
    // Pastes and some sinks put a blank line after every line.
    if (content.trim() === "") return true;
    this.#line = number;
    if (!inside) this.#margin = "";
    if (this.#margin.endsWith(CONSOLE_INDENT)) {
      this.#indented = new TextBuffer();
      this.#indented.addLine(content);
      return true;
    }
    this.#loose = new SqlLines();
    // Older Serilog quotes the line end and the SQL, and escapes neither's line ends.
    const sql = this.#withoutProperties(this.#rest === '"' ? content.replace(/^""/, "") : content);
    if (sql.startsWith("--")) this.#loose.addAside(sql);
    else this.#loose.add(sql);
    return true;
  }

  looksComplete(): boolean {
    if (!this.#indented) return this.#ended || (this.#loose?.looksComplete() ?? false);
    return /^(?!--)./m.test(this.#indented.text());
  }

  close(): void {
    const command = this.#draft();
    if (this.#parameters.oversized) command.oversized = true;
    if (this.#request) command.request = this.#request;
    const message = {
      opening: this.#start[0],
      elapsed: this.#start[2],
      parameters: this.#parameterText(),
      commandType: this.#end?.[1],
      timeoutSeconds: this.#end?.[2],
    };
    recordEfCore(command, message, this.#log.ledger);
  }

  #readDetails(text: string): void {
    this.#end = END.exec(text);
    this.#parameters.addLine(text.slice(0, this.#end?.index));
    this.#ended = this.#parameters.oversized;
    if (!this.#end) return;
    this.#rest = this.#withoutProperties(text.slice(this.#end.index + this.#end[0].length).trimEnd());
    this.#ended = this.#rest.length > 1;
  }

  #takeIndented(lines: TextBuffer, text: string, inside: boolean): boolean {
    // An editor may have trimmed the indent from a blank line.
    if (!inside && text.trim() !== "" && text !== this.#margin.trimEnd()) return false;
    const content = inside ? text.slice(this.#margin.length) : "";
    if (content.includes("DbCommand") || (content.includes("Exception") && isException(content))) return false;
    lines.addLine(content);
    return true;
  }

  #takeLoose(lines: SqlLines, text: string): boolean {
    if (this.#rest === '"' && /(?<!\\)"$/.test(text)) {
      lines.add(text);
      this.#ended = true;
      return true;
    }
    const sql = isLogHeader(text) ? text : this.#withoutProperties(text);
    return lines.offer(sql);
  }

  #withoutProperties(text: string): string {
    const at = text.endsWith("}") || text.endsWith(">") ? text.search(PROPERTIES) : -1;
    if (at < 0) return text;
    this.#request = requestIn(text.slice(at));
    return text.slice(0, at);
  }

  #parameterText(): string {
    const text = this.#parameters.text();
    return text.startsWith('"') ? unescapeString(text.slice(1, -1)) : text;
  }

  #draft(): Draft {
    const lines = this.#indented ?? this.#loose?.buffer;
    if (!lines) return { sql: this.#oneLineSql(), line: this.#line, parameters: [], onOneLine: true };
    const command = lines.draft(this.#line);
    if (this.#rest === '"') command.sql = command.sql.replace(/"$/, "").replaceAll('\\"', '"');
    return command;
  }

  #oneLineSql(): string {
    const rest = this.#rest;
    const quoted = /^"(?:\\r)?\\n""/.exec(rest);
    if (quoted) return unescapeString(rest.slice(quoted[0].length).replace(/(?<!\\)"$/, ""));
    if (/^\\[rn]/.test(rest)) return restoreLineEnds(rest.replace(/^(?:\\r)?\\n/, ""));
    if (/^#01[25]/.test(rest)) return rest.replace(/(?:#015)?#012/g, "\n");
    if (/^\s/.test(rest)) return freeFromTags(rest.trimStart());
    const names = this.#parameterText().match(/(?<=@)\w+(?==)/g);
    return unfuse(freeFromTags(rest), new Set(names));
  }
}

/** Times and counters in a prefix change from line to line, so any digit matches any other. */
function hasMargin(text: string, margin: string): boolean {
  if (text.startsWith(margin)) return true;
  if (text.length < margin.length) return false;
  for (let at = 0; at < margin.length; at++) {
    if (text[at] !== margin[at] && !(isDigit(text.charCodeAt(at)) && isDigit(margin.charCodeAt(at)))) return false;
  }
  return true;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}
