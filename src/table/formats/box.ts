import { createRequire } from "node:module";
import type CliTable from "cli-table3";
import type { Format } from "../format.js";
import { type Frame, paddedFormat } from "../padded-table.js";

/**
 * cli-table3 is quadratic in rows, and its idea of an emoji's width is older than ours. So it draws the borders
 * once, around two empty rows of the final widths, and the finished cells are set between them.
 */
function drawFrame(widths: readonly number[]): Frame {
  const Table = createRequire(import.meta.url)("cli-table3") as typeof CliTable;
  const table = new Table({ colWidths: widths.map((width) => width + 2), style: { head: [], border: [] } });
  const emptyRow = widths.map(() => "");
  table.push(emptyRow, emptyRow);
  const [top = "", , rule = "", , bottom = ""] = table.toString().split("\n");
  const { left, middle, right } = table.options.chars;
  return { left: `${left} `, between: ` ${middle} `, right: ` ${right}`, top, rule, bottom };
}

export const box: Format = {
  carries: "page",
  forReading: true,
  spaced: true,
  begin: paddedFormat({ numbersRight: true, frame: drawFrame }),
};
