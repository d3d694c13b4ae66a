import { createRequire } from "node:module";
import type CliTable from "cli-table3";
import type { Format } from "../format.js";
import { type Frame, paddedFormat } from "../padded-table.js";

/**
 * cli-table3 is quadratic in rows, and its idea of an emoji's width is older than ours. So it draws the borders
 * once, around two empty rows. They are stretched to the final widths, and the finished cells are set between them.
 */
function drawFrame(widths: readonly number[]): Frame {
  const Table = createRequire(import.meta.url)("cli-table3") as typeof CliTable;
  const table = new Table({ colWidths: widths.map(() => 3), style: { head: [], border: [] } });
  const emptyRow = widths.map(() => "");
  table.push(emptyRow, emptyRow);
  const stretched = (border: string): string =>
    widths.map((width, index) => border.charAt(index * 4) + border.charAt(1).repeat(width + 2)).join("") +
    border.slice(-1);
  const borders = table
    .toString()
    .split("\n")
    .filter((_, index) => index % 2 === 0);
  const [top = "", rule = "", bottom = ""] = borders.map(stretched);
  const { left, middle, right } = table.options.chars;
  return { left: `${left} `, between: ` ${middle} `, right: ` ${right}`, top, rule, bottom };
}

export const box: Format = {
  carries: "page",
  forReading: true,
  spaced: true,
  begin: paddedFormat({ numbersRight: true, frame: drawFrame }),
};
