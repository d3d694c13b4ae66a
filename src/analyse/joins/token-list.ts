import { codeTokens, type Token, unquote } from "../../tsql/tokens.js";
import type { ColumnRef } from "./syntax.js";

/** From the first token up to, but without, the second. */
export type Range = readonly [from: number, to: number];

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

const RESERVED = words(
  "SELECT FROM WHERE GROUP HAVING ORDER BY UNION EXCEPT INTERSECT JOIN INNER LEFT RIGHT FULL CROSS OUTER APPLY ON " +
    "AS AND OR NOT NULL IS IN CASE WHEN THEN ELSE END WITH FOR OPTION SET INTO PIVOT UNPIVOT TABLESAMPLE USING " +
    "LIMIT OFFSET FETCH DISTINCT TOP EXISTS LIKE BETWEEN NATURAL TRUE FALSE",
);
const NEEDS_MORE = words("SELECT FROM WHERE BY JOIN INNER LEFT RIGHT CROSS OUTER APPLY ON AS AND OR UNION . , = < >");
const WHOLE_STARTS = words("SELECT WITH INSERT UPDATE DELETE MERGE (");
const LOST_OPENING = [...codeTokens("SELECT * FROM (")];

function endsUnclosed(token: Token | undefined): boolean {
  if (token?.kind !== "quoted-name" && token?.kind !== "string") return false;
  const text = token.text.replace(/^n/i, "");
  return text.length < 2 || !text.endsWith(text.startsWith("[") ? "]" : text.charAt(0));
}

/** A statement's tokens, with each bracket's partner known, so that any nesting is stepped over at once. */
export class TokenList {
  readonly tokens: readonly Token[];
  readonly partial: boolean;
  readonly #closers: Int32Array;

  constructor(sql: string) {
    const found = [...codeTokens(sql, { backticks: true })];
    // Half a name would be taken for another name.
    const cutInToken = endsUnclosed(found.at(-1));
    if (cutInToken) found.pop();
    let depth = 0;
    let lost = 0;
    for (const { key } of found) {
      if (key === "(") depth++;
      else if (key === ")" && depth > 0) depth--;
      else if (key === ")") lost++;
    }
    const cutAtStart = lost > 0 || !WHOLE_STARTS.has(found[0]?.key ?? "");
    this.partial = cutInToken || cutAtStart || depth > 0 || NEEDS_MORE.has(found.at(-1)?.key ?? "");
    this.tokens =
      lost === 0
        ? found
        : Array.from({ length: lost }, () => LOST_OPENING)
            .flat()
            .concat(found);
    this.#closers = new Int32Array(this.tokens.length).fill(this.tokens.length);
    this.#pair();
  }

  #pair(): void {
    const open: number[] = [];
    const inCase = (): boolean => this.key(open.at(-1) ?? -1) === "CASE";
    this.tokens.forEach(({ key }, at) => {
      if (key === "(" || key === "CASE") open.push(at);
      else if (key === "END" && inCase()) this.#closers[open.pop() as number] = at;
      else if (key === ")") {
        while (inCase()) this.#closers[open.pop() as number] = at - 1;
        this.#closers[open.pop() as number] = at;
      }
    });
  }

  key(at: number): string {
    return at < 0 ? "" : (this.tokens[at]?.key ?? "");
  }

  /** The next token at the same depth. */
  after(at: number): number {
    const key = this.key(at);
    return (key === "(" || key === "CASE" ? (this.#closers[at] as number) : at) + 1;
  }

  /** The next token at any depth, but not inside a subquery. */
  next(at: number): number {
    return this.key(at) === "(" && this.key(at + 1) === "SELECT" ? this.after(at) : at + 1;
  }

  inside(at: number): Range {
    return [at + 1, this.#closers[at] as number];
  }

  /** The first token at the range's own depth that `wanted` accepts, or the range's end. */
  find([from, to]: Range, wanted: (key: string, at: number) => boolean): number {
    let at = from;
    while (at < to && !wanted(this.key(at), at)) at = this.after(at);
    return Math.min(at, to);
  }

  split([from, to]: Range, separator: string): Range[] {
    const parts: Range[] = [];
    for (let start = from; start < to; ) {
      const end = this.find([start, to], (key) => key === separator);
      parts.push([start, end]);
      start = end + 1;
    }
    return parts;
  }

  /** The range without any parentheses that enclose all of it, unless they hold a subquery. */
  unwrapped(range: Range): Range {
    let [from, to] = range;
    while (this.key(from) === "(" && this.key(from + 1) !== "SELECT" && this.after(from) >= to)
      [from, to] = this.inside(from);
    return [from, to];
  }

  name(at: number): string | undefined {
    const token = this.tokens[at];
    if (token?.kind === "quoted-name") return unquote(token.text);
    return token?.kind === "word" && (!RESERVED.has(token.key) || this.key(at - 1) === ".") ? token.text : undefined;
  }

  /** A name of one or more parts, and where it ends. */
  path(from: number): [parts: string[], end: number] {
    const parts: string[] = [];
    let at = from;
    for (let name = this.name(at); name !== undefined; name = this.name(at)) {
      parts.push(name);
      if (this.key(++at) !== ".") break;
      if (this.key(++at) === "." && ++at) parts.push("");
    }
    return [parts, at];
  }

  column(from: number): [column: ColumnRef | undefined, end: number] {
    const [parts, end] = this.path(from);
    const name = parts.at(-1);
    if (name === undefined || this.key(end) === "(" || this.key(end - 1) === ".") return [undefined, end];
    return [{ owner: parts.at(-2)?.toLowerCase(), name }, end];
  }

  /** The column that is all of the range. */
  onlyColumn(range: Range): ColumnRef | undefined {
    const [from, to] = this.unwrapped(range);
    const [column, end] = this.column(from);
    return end === to ? column : undefined;
  }
}
