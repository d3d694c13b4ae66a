import { type Cell, type Column, isNumeric, type Row } from "../events.js";
import { type CellBlock, CellStore, NULL_CELL } from "./cell-store.js";
import { dim, displayNull, displayText, displayValue, withoutTrailingSpaces } from "./display.js";
import type { TableWriter } from "./format.js";
import { headingOf } from "./names.js";
import type { PrintOptions } from "./options.js";
import { displayWidth } from "./width.js";

/** What stands around the cells, once the widths are known. */
export interface Frame {
  readonly left: string;
  readonly between: string;
  readonly right: string;
  readonly top?: string;
  /** Under the header. */
  readonly rule: string;
  readonly bottom?: string;
}

export interface PaddedStyle {
  readonly numbersRight: boolean;
  readonly leastWidth?: number;
  /** Applied to text after it was made visible and cut. */
  readonly escape?: (text: string) => string;
  frame(widths: readonly number[], rightAligned: readonly boolean[]): Frame;
}

const NOT_PLAIN_ASCII = /[^ -~]/;
const BLOCK_CHARACTERS = 64 * 1024;
const SPACES: readonly string[] = Array.from({ length: 128 }, (_, count) => " ".repeat(count));

/** The engine of every format whose columns are as wide as their content. */
export class PaddedTable implements TableWriter {
  readonly #columns: readonly Column[];
  readonly #options: PrintOptions;
  readonly #style: PaddedStyle;
  readonly #store: CellStore;
  readonly #widths: number[];
  readonly #rightAligned: readonly boolean[];
  readonly #headings: readonly string[];
  readonly #nullText: string;

  constructor(columns: readonly Column[], options: PrintOptions, style: PaddedStyle) {
    this.#columns = columns;
    this.#options = options;
    this.#style = style;
    this.#store = new CellStore(options.heldCharacters);
    this.#rightAligned = columns.map((column) => style.numbersRight && isNumeric(column.kind));
    this.#headings = columns.map((column) => this.#escape(displayText(headingOf(column), options)));
    this.#widths = this.#headings.map((text) =>
      Math.max(style.leastWidth ?? 1, options.header === false ? 0 : displayWidth(text)),
    );
    this.#nullText = this.#escape(displayNull(options));
  }

  #escape(text: string): string {
    return this.#style.escape ? this.#style.escape(text) : text;
  }

  add(rows: readonly Row[]): string[] {
    const columns = this.#columns;
    const columnWidths = this.#widths;
    const untouched = this.#options.maxWidth === undefined && !this.#style.escape;
    const nullWidth = displayWidth(this.#nullText);
    const cells: string[] = new Array(rows.length * columns.length);
    const widths = new Uint32Array(cells.length);
    let characters = 0;
    let at = 0;
    for (const row of rows) {
      for (let index = 0; index < columns.length; index++, at++) {
        const column = columns[index] as Column;
        const cell = row[index] as Cell;
        let text = NULL_CELL;
        let width = nullWidth;
        if (untouched && typeof cell === "string" && (column.kind !== "text" || !NOT_PLAIN_ASCII.test(cell))) {
          text = cell;
          width = cell.length;
        } else if (cell !== null) {
          text = this.#escape(displayValue(cell, column, this.#options));
          width = displayWidth(text);
        }
        cells[at] = text;
        widths[at] = width;
        characters += text.length;
        if (width > (columnWidths[index] as number)) columnWidths[index] = width;
      }
    }
    if (cells.length > 0) this.#store.addCells(cells, widths, characters);
    return [];
  }

  hold(lines: readonly string[]): void {
    this.#store.addMessage(lines);
  }

  *finish(): Generator<string[]> {
    const frame = this.#style.frame(this.#widths, this.#rightAligned);
    if (frame.top !== undefined) yield [frame.top];
    if (this.#options.header !== false) {
      yield* this.#lines({ cells: this.#headings, widths: this.#headings.map(displayWidth) }, frame);
      yield [frame.rule];
    }
    // Messages after the last row wait for the bottom border.
    let messages: string[] = [];
    for (const block of this.#store.blocks()) {
      if ("message" in block) {
        for (const line of block.message) messages.push(line);
        continue;
      }
      yield messages;
      messages = [];
      yield* this.#lines(block, frame);
    }
    yield frame.bottom === undefined ? messages : [frame.bottom, ...messages];
  }

  *#lines({ cells, widths }: CellBlock, { left, between, right }: Frame): Generator<string[]> {
    const columnWidths = this.#widths;
    const rightAligned = this.#rightAligned;
    const nullText =
      this.#options.colour && !this.#style.escape && this.#nullText ? dim(this.#nullText) : this.#nullText;
    const last = columnWidths.length - 1;
    let lines: string[] = [];
    let characters = 0;
    for (let at = 0; at < cells.length; ) {
      let line = left;
      let text = "";
      for (let index = 0; index <= last; index++, at++) {
        text = cells[at] === NULL_CELL ? nullText : (cells[at] as string);
        const missing = (columnWidths[index] as number) - (widths[at] as number);
        if (missing === 0 || (index === last && right === "" && !rightAligned[index])) line += text;
        else if (rightAligned[index]) line += (SPACES[missing] ?? " ".repeat(missing)) + text;
        else line += text + (SPACES[missing] ?? " ".repeat(missing));
        line += index < last ? between : right;
      }
      lines.push(right === "" && (text === "" || text.endsWith(" ")) ? withoutTrailingSpaces(line) : line);
      characters += line.length;
      if (characters > BLOCK_CHARACTERS) {
        yield lines;
        lines = [];
        characters = 0;
      }
    }
    yield lines;
  }

  close(): void {
    this.#store.close();
  }
}

export function paddedFormat(style: PaddedStyle): (columns: readonly Column[], options: PrintOptions) => TableWriter {
  return (columns, options) => new PaddedTable(columns, options, style);
}
