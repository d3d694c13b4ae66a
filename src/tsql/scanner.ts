export type TokenKind =
  | "space"
  | "line-comment"
  | "block-comment"
  /** `'..'` or `N'..'`. */
  | "string"
  /** `[..]` or `".."`. */
  | "quoted-name"
  /** A keyword, a bare name or a #temp name. */
  | "word"
  /** `@name` or `@@name`. */
  | "variable"
  | "number"
  /** Any other single character. */
  | "symbol";

/** A string, name or comment that the text ended inside. */
export interface Unclosed {
  readonly closer: "'" | '"' | "]" | "`" | "*/";
  /** Block comments nest. */
  readonly depth: number;
}

export interface ScanOptions {
  /** Continues inside what the previous line left open. */
  readonly resume?: Unclosed | undefined;
  /** Also takes `name` in backticks, as other databases' logs have it. */
  readonly backticks?: boolean;
}

const WIDE_SPACE = /[\s\u0085]/;

function isSpace(code: number): boolean {
  return code <= 32 || (code > 127 && WIDE_SPACE.test(String.fromCharCode(code)));
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function startsWord(code: number): boolean {
  const lower = code | 32;
  return (lower >= 97 && lower <= 122) || code === 95 || code === 35 || (code > 127 && !isSpace(code));
}

function continuesWord(code: number): boolean {
  return startsWord(code) || isDigit(code) || code === 64 || code === 36;
}

const NUMBER = /0x[\da-f]*|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;

/**
 * The one T-SQL tokenizer. It takes any text, never throws, and allocates nothing per token: after each `next()`
 * the token is `text.slice(start, end)`. The tokens cover the text exactly.
 */
export class Scanner {
  readonly text: string;
  start = 0;
  end = 0;
  /** Set when the last token ran to the end of the text without closing. */
  unclosed: Unclosed | undefined;
  readonly #backticks: boolean;

  constructor(text: string, options: ScanOptions = {}) {
    this.text = text;
    this.unclosed = options.resume;
    this.#backticks = options.backticks ?? false;
  }

  next(): TokenKind | undefined {
    const { text } = this;
    const at = this.end;
    if (at >= text.length) return undefined;
    this.start = at;
    if (this.unclosed) {
      const { closer, depth } = this.unclosed;
      this.unclosed = undefined;
      return closer === "*/" ? this.#blockComment(at, depth) : this.#quoted(at, closer);
    }
    const code = text.charCodeAt(at);
    const following = at + 1 < text.length ? text.charCodeAt(at + 1) : 0;
    if (code === 91) return this.#quoted(at + 1, "]");
    if (isSpace(code)) return this.#space(at + 1);
    if (code === 39) return this.#quoted(at + 1, "'");
    if (following === 39 && (code | 32) === 110) return this.#quoted(at + 2, "'");
    if (startsWord(code)) return this.#word(at + 1, "word");
    if (code === 64) return this.#word(at + 1, "variable");
    if (code === 34) return this.#quoted(at + 1, '"');
    if (code === 96 && this.#backticks) return this.#quoted(at + 1, "`");
    if (code === 45 && following === 45) return this.#lineComment(at + 2);
    if (code === 47 && following === 42) return this.#blockComment(at + 2, 1);
    if (isDigit(code) || (code === 46 && isDigit(following))) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      this.end = NUMBER.lastIndex;
      return "number";
    }
    this.end = at + 1;
    return "symbol";
  }

  #space(from: number): TokenKind {
    let at = from;
    while (at < this.text.length && isSpace(this.text.charCodeAt(at))) at++;
    this.end = at;
    return "space";
  }

  #word(from: number, kind: TokenKind): TokenKind {
    let at = from;
    while (at < this.text.length && continuesWord(this.text.charCodeAt(at))) at++;
    this.end = at;
    return kind;
  }

  #lineComment(from: number): TokenKind {
    const { text } = this;
    let at = from;
    while (at < text.length && text[at] !== "\n" && text[at] !== "\r") at++;
    this.end = at;
    return "line-comment";
  }

  #quoted(from: number, closer: Unclosed["closer"]): TokenKind {
    const { text } = this;
    let at = text.indexOf(closer, from);
    while (at >= 0 && text[at + 1] === closer) at = text.indexOf(closer, at + 2);
    this.end = at < 0 ? text.length : at + 1;
    if (at < 0) this.unclosed = { closer, depth: 1 };
    return closer === "'" ? "string" : "quoted-name";
  }

  #blockComment(from: number, openDepth: number): TokenKind {
    const { text } = this;
    let at = from;
    let depth = openDepth;
    while (at < text.length && depth > 0) {
      const change = text.startsWith("*/", at) ? -1 : text.startsWith("/*", at) ? 1 : 0;
      depth += change;
      at += change === 0 ? 1 : 2;
    }
    this.end = at;
    if (depth > 0) this.unclosed = { closer: "*/", depth };
    return "block-comment";
  }
}
