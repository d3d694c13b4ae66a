// The one pass that every execution pays for. Parsing waits for a new shape.
import { Scanner } from "../../tsql/scanner.js";
import { isTrivia } from "../../tsql/tokens.js";
import { isFilterParameter, type Lexeme, lexemeAt } from "./lexeme.js";
import { ShapeHash } from "./shape-hash.js";
import { StatementBounds, type StatementKind } from "./statement-bounds.js";

/** One statement of a command. */
export interface Outline {
  readonly kind: StatementKind;
  readonly start: number;
  readonly end: number;
  /** Its place among the tokens of the command. */
  readonly firstToken: number;
  readonly tokenCount: number;
  /** Equal for statements that differ only in values, the length of value lists, case, spacing and comments. */
  readonly shape: string;
  /** Literals and parameters, as written. */
  readonly values: readonly string[];
  /** Those of them that something is tested as equal to. */
  readonly keyValues: readonly string[];
  /** It has a list of parameters, as a query for many keys does. */
  readonly listsParameters: boolean;
  /** Line breaks in the command before the statement. */
  readonly linesBefore: number;
  readonly lines: number;
  /** Without comments, and with a run of spaces as one, so that indenting costs nothing. */
  readonly characters: number;
  readonly nesting: number;
}

class OutlineBuilder {
  readonly #hash = new ShapeHash();
  readonly #values: string[] = [];
  readonly #keyValues: string[] = [];
  readonly #start: number;
  readonly #firstToken: number;
  #tokenCount = 0;
  #end: number;
  #characters = 0;
  #depth = 0;
  #nesting = 0;
  /** The keys of the last three tokens, latest first. A value's key is `?`. */
  #last = "";
  #second = "";
  #third = "";
  #inList = false;
  #ranked = false;
  #listsParameters = false;

  constructor(start: number, firstToken: number) {
    this.#firstToken = firstToken;
    this.#start = start;
    this.#end = start;
  }

  get depth(): number {
    return this.#depth;
  }

  add({ text, start, end }: Scanner, { key: word, hash, text: written }: Lexeme): void {
    this.#tokenCount++;
    this.#characters += end - start + (start > this.#end ? 1 : 0);
    this.#end = end;
    // The sign of a number is part of its value.
    if (word === "-" && (this.#last === "=" || this.#last === "(" || this.#last === ",")) return;
    // `$1` is how other databases write a parameter.
    if (word === "$") return;
    if (hash === undefined)
      this.#addValue(text[start - 1] === "$" ? "?" : text[start - 1] === "-" ? `-${written}` : written);
    else if (word !== ",") this.#addSyntax(hash, word);
    this.#third = this.#second;
    this.#second = this.#last;
    this.#last = hash ? word : "?";
  }

  #addValue(value: string): void {
    this.#values.push(value);
    if (this.#last === "=" && this.#second !== "<" && this.#second !== ">" && this.#second !== "!") this.#addKey(value);
    const continuesList = this.#last === "," && this.#second === "?";
    if (!continuesList) this.#hash.addMark(value === "1" && this.#limitsRows() ? 1 : 2);
    else if (!this.#inList) this.#hash.addMark(3);
    this.#inList = continuesList;
    this.#listsParameters ||= continuesList && (value === "?" || value.startsWith("@"));
  }

  #addKey(value: string): void {
    if (!isFilterParameter(value)) this.#keyValues.push(value);
  }

  /** A limit of one row turns a collection into a reference, so that value belongs to the shape. */
  #limitsRows(): boolean {
    const before = this.#last === "(" ? this.#second : this.#last;
    return before === "TOP" || before === "NEXT" || before === "LIMIT" || (this.#ranked && this.#second === "<");
  }

  #addSyntax(hash: ShapeHash, word: string): void {
    this.#hash.add(hash);
    if (word === "(") this.#nesting = Math.max(this.#nesting, ++this.#depth);
    else if (word === ")") this.#depth = Math.max(0, this.#depth - 1);
    else if (word === "ROW_NUMBER") this.#ranked = true;
    const loneInList = word === ")" && this.#second === "(" && this.#third === "IN";
    if (this.#last === "?" && (word === "=" || loneInList)) this.#addKey(this.#values.at(-1) as string);
  }

  finish(kind: StatementKind, lineAt: (offset: number) => number): Outline {
    const linesBefore = lineAt(this.#start);
    return {
      kind,
      start: this.#start,
      end: this.#end,
      firstToken: this.#firstToken,
      tokenCount: this.#tokenCount,
      shape: this.#hash.digest(),
      values: this.#values,
      keyValues: this.#keyValues,
      listsParameters: this.#listsParameters,
      linesBefore,
      lines: lineAt(this.#end) - linesBefore + 1,
      characters: this.#characters,
      nesting: this.#nesting,
    };
  }
}

/** Counts the line breaks before offsets that only grow. */
function lineCounter(text: string): (offset: number) => number {
  let count = 0;
  let next = text.indexOf("\n");
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf("\n", next + 1)) count++;
    return count;
  };
}

/** Every token of the command goes into `tokens`, so that the parser need not scan them again. */
export function outline(sql: string, tokens: Lexeme[] = []): Outline[] {
  const outlines: Outline[] = [];
  const scanner = new Scanner(sql, { backticks: true });
  const bounds = new StatementBounds();
  const lineAt = lineCounter(sql);
  let current: OutlineBuilder | undefined;
  const finish = (): void => {
    if (current) outlines.push(current.finish(bounds.kind, lineAt));
    current = undefined;
    bounds.reset();
  };
  for (let kind = scanner.next(); kind; kind = scanner.next()) {
    if (isTrivia(kind)) continue;
    const { start, end } = scanner;
    const token = lexemeAt(kind, sql, start, end);
    const word = token.key;
    if (word === ";" && !bounds.runsToEnd) {
      finish();
      continue;
    }
    if (!current || current.depth === 0) {
      if (current && bounds.startsAnother(word, sql, end)) finish();
      bounds.add(word, kind);
    } else if (word === "SELECT") bounds.addSubquery();
    current ??= new OutlineBuilder(start, tokens.length);
    current.add(scanner, token);
    tokens.push(token);
  }
  finish();
  return outlines;
}
