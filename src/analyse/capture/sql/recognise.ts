import { Scanner } from "../../../tsql/scanner.js";
import { isTrivia } from "../../../tsql/tokens.js";
import { KEYWORDS } from "./keywords.js";
import { lineFacts } from "./line-facts.js";

// Sentences begin with Select, Update and Delete too. Text counts as SQL only if it goes on as the grammar does.
// The patterns match an outline, in which a bare name is `w`, a quoted one `q`, a variable `v` and a literal `l`.

/** Nearly every statement shows what it is at once. A long select list may keep its FROM waiting. */
const OUTLINE_TOKENS = [12, 400] as const;
const NAME = String.raw`(?:[wqv]|[A-Z]+)(?: \.(?: \.)? (?:[wq]|[A-Z]+))*`;
const TOP = String.raw`(?: TOP \( [lv] \))?`;
const OBJECT =
  "TABLE|VIEW|INDEX|UNIQUE|CLUSTERED|NONCLUSTERED|PROC|PROCEDURE|FUNCTION|TRIGGER|SCHEMA|SEQUENCE|DATABASE";

const STATEMENT = new RegExp(
  `^(?:; |\\( v .*?\\) (?=[A-Z]))?(?:\\( )*(?:${[
    "SELECT(?: DISTINCT| ALL)? (?:[^ ]+ )+?FROM (?:[wqv(.]|[A-Z]+ [.(])",
    "SELECT(?: DISTINCT| ALL)? (?:[lqv*(]|- [lqv]|TOP [l(]|CASE (?:[^ ]+ ){0,5}WHEN|NULL|NEXT VALUE|[^ ]+ (?:[.(]|, w ,))",
    String.raw`WITH(?: RECURSIVE)? ${NAME}(?: \( [^)]*\))? AS \(`,
    String.raw`INSERT${TOP}(?: INTO)? ${NAME} (?:\( [^ ]+ [,)]|VALUES|SELECT|DEFAULT|OUTPUT|EXEC|WITH \()`,
    String.raw`UPDATE${TOP} ${NAME}(?: WITH \( [^)]*\))?(?: AS [wq])? SET ${NAME} (?:[-+] )?[=(]`,
    String.raw`DELETE${TOP}(?: ${NAME})? FROM ${NAME}(?: AS)?(?: [wq])? (?:$|;|WHERE|OUTPUT|WITH \(|INNER|LEFT|JOIN)`,
    `DELETE${TOP} (?:${NAME} WHERE [^=<>]*(?:[=<>]|IN|IS)|q)`,
    String.raw`MERGE${TOP}(?: INTO)? ${NAME}(?: WITH \( [^)]*\))?(?: AS)?(?: [^ ]+)? USING`,
    String.raw`EXEC(?:UTE)? (?:v =|\( v \)|w \. [wq.]|w [vl] (?:$|[=,;]))`,
    "DECLARE v",
    "SET v =",
    `SET w(?: ${NAME})? (?:ON|OFF) (?:; )?[A-Z]`,
    String.raw`IF (?:NOT )?EXISTS \( SELECT|IF w \( l [^)]*\) IS`,
    `(?:CREATE(?: OR ALTER)?|ALTER) (?:${OBJECT}) (?:[A-Z]+ )*${NAME} (?:[(v]|AS|ON|ADD|ALTER|DROP)`,
    `(?:DROP|TRUNCATE) (?:${OBJECT}) (?:IF EXISTS )?${NAME} (?:$|;|ON q)`,
    "BEGIN TRAN(?:SACTION)? (?:; )?(?:SELECT|INSERT|UPDATE|DELETE|MERGE|EXEC)",
    String.raw`q \. q(?: \. q)? (?:$|v)`,
  ].join("|")})`,
);
/** What is left of a query whose start was cut off. */
const FRAGMENT = /(?:^| )(?:JOIN .*? ON (?:\( )*[wq] \. [wq] =|FROM q (?:\. q )*AS q)/;
const PROCEDURE_CALL =
  /^\s*(?:EXEC(?:UTE)? +\w+ *;?\s*$|(?:exec|execute|EXEC|EXECUTE) +(?:(?:u?sp|xp)_|\[[\w ]+\]|\('))/;

function outline(text: string, tokens: number): string {
  const scanner = new Scanner(text, { backticks: true });
  let result = "";
  let count = 0;
  for (let kind = scanner.next(); kind; kind = scanner.next()) {
    if (isTrivia(kind)) continue;
    if (count++ === tokens) return `${result}…`;
    if (kind === "word") {
      const word = text.slice(scanner.start, scanner.end).toUpperCase();
      result += KEYWORDS.has(word) && !result.endsWith(". ") ? `${word} ` : word === "FROM" ? "FROM " : "w ";
    } else if (kind === "symbol") result += `${text.charAt(scanner.start)} `;
    else result += kind === "quoted-name" ? "q " : kind === "variable" ? "v " : "l ";
  }
  return result;
}

/** Whether text that nothing marks as SQL is SQL. */
export function isSql(text: string): boolean {
  return PROCEDURE_CALL.test(text) || OUTLINE_TOKENS.some((tokens) => hasSqlShape(text, outline(text, tokens)));
}

function hasSqlShape(text: string, shape: string): boolean {
  if (!STATEMENT.test(shape)) return FRAGMENT.test(shape);
  // "Select one from list" is good grammar in both languages, but only a sentence has just its first capital.
  const sentenceCase = /^\s*[A-Z][a-z]+\s/.test(text) && !/\s(?:From|FROM|Into|Set)\s/.test(text.slice(0, 2000));
  return !sentenceCase || /[*=qv]|w \. w|JOIN|VALUES/.test(shape);
}

/** Whether the value of a field that often holds SQL does. */
export function isSqlValue(text: string): boolean {
  const firstLine = /^\s*([^\n]{0,2000})/.exec(text)?.[1] ?? "";
  return !lineFacts(firstLine, 0, undefined).prose && isSql(text);
}
