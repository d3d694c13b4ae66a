import { Scanner } from "../tsql/scanner.js";
import { isTrivia } from "../tsql/tokens.js";

export type GoLine =
  /** `count` is as written, and may be a variable. `rest` is a block comment that goes on to the next line. */
  { readonly count: string | undefined; readonly rest: string } | { readonly problem: string };

const GO = /^\s*go(?=$|[\s;]|--|\/\*)/i;

/** Reads a line that starts outside any string or comment. Undefined if it is SQL. */
export function readGoLine(line: string): GoLine | undefined {
  const start = GO.exec(line);
  if (!start) return undefined;
  const scanner = new Scanner(line.slice(start[0].length));
  let code = "";
  for (let kind = scanner.next(); kind; kind = scanner.next()) {
    code += isTrivia(kind) ? " " : scanner.text.slice(scanner.start, scanner.end);
    if (code.length > 1000) code = code.trim().replace(/\s+/g, " ").slice(0, 500);
  }
  code = code.trim();
  if (/^(\d+ *)?;$/.test(code)) return { problem: "GO takes no semicolon. Remove it." };
  if (code !== "" && !/^(\d+|\$\([^\s()]+\))$/.test(code)) {
    return {
      problem: "only a count or a comment may follow GO. Put the statement on its own line, or write a name as [go].",
    };
  }
  return { count: code || undefined, rest: scanner.unclosed ? scanner.text.slice(scanner.start) : "" };
}
