import { visibleLines } from "../table/visible.js";

/** Says something on stderr that is not part of the results. */
export function notice(text: string): void {
  process.stderr.write(`sqlpp: ${visibleLines(text)}\n`);
}

export function wantsColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}
