import type { Cell, Column, Row } from "../../events.js";
import type { Format, TableWriter } from "../format.js";
import { headingOf } from "../names.js";
import type { PrintOptions } from "../options.js";
import { visibleLines } from "../visible.js";

/** Spreadsheets skip leading blanks, and some take the full-width signs too. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^[+-]\d+(?:\.\d+)?$/;
const GUARDED =
  "Text that a spreadsheet would run as a formula was given a leading '. --no-formula-guard turns that off.";

function beginDelimited(delimiter: string, columns: readonly Column[], options: PrintOptions): TableWriter {
  const needsQuotes = new RegExp(`["\r\n${delimiter}]`);
  const quote = (text: string): string =>
    text === "" || needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const nullField = options.nullText ? quote(options.nullText) : "";

  function textField(value: string): string {
    const text = options.terminal ? visibleLines(value) : value;
    if (options.formulaGuard === false || !FORMULA.test(text) || PLAIN_NUMBER.test(text)) return quote(text);
    options.onNotice?.(GUARDED);
    return quote(`'${text}`);
  }

  function record(row: Row): string {
    let line = "";
    for (let index = 0; index < columns.length; index++) {
      const cell = row[index] as Cell;
      if (index > 0) line += delimiter;
      if (cell === null) line += nullField;
      else if (typeof cell === "string") line += (columns[index] as Column).kind === "text" ? textField(cell) : cell;
      else line += cell.kind === "text" ? textField(cell.text) : cell.text;
    }
    return line;
  }

  let header = options.header === false ? [] : [columns.map((column) => textField(headingOf(column))).join(delimiter)];
  return {
    add(rows) {
      const lines = header.concat(rows.map(record));
      header = [];
      return lines;
    },
    finish: () => [header],
  };
}

export const csv: Format = {
  carries: "data",
  forReading: false,
  spaced: true,
  lineEnd: "\r\n",
  begin: (columns, options) => beginDelimited(",", columns, options),
};

/** Quoted as CSV is, which is how spreadsheets read and write tab-separated text. */
export const tsv: Format = {
  carries: "data",
  forReading: false,
  spaced: true,
  begin: (columns, options) => beginDelimited("\t", columns, options),
};
