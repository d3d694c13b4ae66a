import { parse } from "dotenv";
import { readWholeFile } from "../../input/files.js";
import { splitLines } from "../../input/lines.js";

/** Reads a `.env` file without touching the process's environment. `wanted` says which keys are worth a warning. */
export function readDotenv(
  path: string,
  wanted: (key: string) => boolean,
  onNotice: (notice: string) => void,
): Record<string, string> {
  const text = readWholeFile(path, { onNotice });
  const values = parse(text);
  for (const [index, line] of splitLines(text).entries()) {
    const [, key = "", written = ""] = /^\s*(?:export\s+)?(\w+)\s*=[ \t]*(.*)/.exec(line) ?? [];
    if (!wanted(key)) continue;
    const warn = (problem: string): void =>
      onNotice(`${path}:${index + 1}: ${key} ${problem}. Put the value in single quotes.`);
    // A # with a space on each side is surely a comment. Any other may have been part of the value.
    const hash = written.indexOf("#");
    if (hash >= 0 && !/^['"`]/.test(written) && !/^\s#(\s|$)/.test(written.slice(Math.max(0, hash - 1))))
      warn("was cut short at a #, which starts a comment");
    else if (written.startsWith('"') && /\\[nr]/.test(written))
      warn("has \\n or \\r inside double quotes, where it means a line break");
  }
  return values;
}
