// Mends SQL that a logger or a paste has put on one line.
import { Scanner } from "../../../tsql/scanner.js";

/** Ends of a word that, with what follows them, can only be a clause. */
const CERTAIN: readonly (readonly [RegExp, RegExp])[] = [
  [/(?:ORDER|GROUP)$/, / BY\b/y],
  [/(?:LEFT|RIGHT|INNER|FULL|CROSS)$/, / (?:OUTER )?JOIN\b/y],
  [/(?:OUTER|CROSS)$/, / APPLY\b/y],
  [/UNION$/, / ALL/y],
  [/INSERT$/, / INTO\b/y],
  [/DELETE$/, / FROM\b/y],
  [/DEFAULT$/, / VALUES\b/y],
];
/** These also end names such as VALID_FROM and DATETIMEOFFSET, so what comes before them matters. */
const LIKELY =
  /(?:SELECT|FROM|WHERE|HAVING|OFFSET|UNION|EXCEPT|INTERSECT|END|SET|VALUES|OUTPUT|WHEN|OPTION|INSERT|UPDATE|DELETE)$/;
const ENDS_A_LINE =
  /(?:[a-z\d]|(?:^|[a-z\d])(?:NULL|ASC|DESC|END|ALL|ONLY|ROWS|THEN|UNION|EXCEPT|INTERSECT)+|_C[IS]_A[IS])$/;
const LONGEST_NAME = 200;

/** Puts back the line ends whose deletion fused two words, as in `@idORDER BY`. */
export function unfuse(sql: string, parameters: ReadonlySet<string> = new Set()): string {
  const scanner = new Scanner(sql, { backticks: true });
  let result = "";
  let from = 0;
  for (let kind = scanner.next(); kind; kind = scanner.next()) {
    if (kind !== "word" && kind !== "variable" && kind !== "number") continue;
    const { start } = scanner;
    // A hexadecimal literal takes the F of FROM for a digit, so a number is judged with the word that touches it.
    if (kind === "number" && /[A-Z]/.test(sql.charAt(scanner.end))) scanner.next();
    const { end } = scanner;
    if (end - start < 4 || end - start > LONGEST_NAME) continue;
    const word = sql.slice(start, end);
    const mended = split(word, sql, end, parameters);
    if (mended === word) continue;
    result += sql.slice(from, start) + mended;
    from = end;
  }
  return result + sql.slice(from);
}

function split(word: string, sql: string, end: number, parameters: ReadonlySet<string>): string {
  if (!/[A-Z]{3}$/.test(word) || (word.startsWith("@") && parameters.has(word.slice(1)))) return word;
  let at = -1;
  for (const [ending, following] of CERTAIN) {
    following.lastIndex = end;
    if (following.test(sql)) at = Math.max(at, word.search(ending));
  }
  if (at < 0) {
    at = word.search(LIKELY);
    const before = word.slice(0, Math.max(at, 0));
    if (!ENDS_A_LINE.test(before) && !/^(?:@[^@]|0x)/.test(before)) return word;
  }
  return at > 0 ? `${split(word.slice(0, at), "", 0, parameters)}\n${word.slice(at)}` : word;
}

/** Whether a pasted line has lost its line ends. */
export function looksFused(text: string): boolean {
  return /[\])](?:FROM|WHERE|LEFT JOIN|INNER JOIN|ORDER BY) /.test(text);
}

const QUERY = String.raw`(?:\( *)*SELECT (?:[[("*@\d]|[A-Z]{2}|N'|\w+[.,( ])|(?:UPDATE|DELETE|EXEC) [["A-Z]|WITH \S+ AS|SET NOCOUNT|\[\w+\]\.\[`;
// Tags end in a blank line: two spaces where line ends became spaces, and nothing where they were deleted.
const AFTER_TAGS = [
  new RegExp(`(?<=\\S  )(?=${QUERY}|select )`),
  new RegExp(`(?<=[^\\s(.])(?=${QUERY})`),
  /(?<!-- )(?=SELECT )|(?<!-- |\s)(?=select )/,
];

/** On one line, a TagWith comment would swallow the query. This gives each tag its line again. */
export function freeFromTags(text: string): string {
  if (!text.startsWith("--")) return text;
  const head = text.slice(0, 20_000).replace(/\( {2,}/g, (run) => "(".padEnd(run.length, "("));
  const found = AFTER_TAGS.map((pattern) => head.search(pattern));
  const certain = found.slice(0, 2).filter((at) => at > 0);
  const at = certain.length > 0 ? Math.min(...certain) : (found[2] ?? -1);
  return at > 0
    ? `${text
        .slice(0, at)
        .trimEnd()
        .replace(/(?!^) ?-- /g, "\n-- ")}\n\n${text.slice(at)}`
    : text;
}
