import type { TokenKind } from "../../tsql/scanner.js";

export type StatementKind =
  | "read"
  /** UPDATE and DELETE, whose joins are read as a query's are. */
  | "change"
  /** INSERT and MERGE. */
  | "insert"
  /** DECLARE and SET, which may give a parameter its value. */
  | "declare"
  /** EXEC, DDL and transactions, any of which may change data. */
  | "other"
  /** It starts with no statement's first word. */
  | "fragment";

const OTHERS =
  "EXEC EXECUTE CREATE ALTER DROP TRUNCATE BEGIN COMMIT ROLLBACK SAVE IF WHILE USE PRINT GRANT DENY REVOKE " +
  "RAISERROR THROW RETURN WAITFOR DBCC PRAGMA SAVEPOINT RELEASE BACKUP RESTORE";

const KINDS = new Map<string, StatementKind>([
  ["SELECT", "read"],
  ["UPDATE", "change"],
  ["DELETE", "change"],
  ["INSERT", "insert"],
  ["MERGE", "insert"],
  ["DECLARE", "declare"],
  ["SET", "declare"],
  ...OTHERS.split(" ").map((word): [string, StatementKind] => [word, "other"]),
]);

/** These may be bare column names, so they start a statement only after a semicolon. */
const UNRESERVED = new Set(["THROW", "PRAGMA", "SAVEPOINT", "RELEASE"]);
const CONTINUED_BY_ANY = new Set(["UNION", "ALL", "EXCEPT", "INTERSECT", "FOR", "THEN", "ON", ".", ",", "AS", "DO"]);
const JOIN_TYPES = new Set(["INNER", "LEFT", "RIGHT", "FULL", "OUTER"]);
const MODULES = new Set(["PROC", "PROCEDURE", "FUNCTION", "TRIGGER", "VIEW"]);
const CTE_HEAD = /\s+(?:RECURSIVE\s+)?(?:\[[^\]]{1,256}\]|"[^"]{1,256}"|[\w\u00c0-\uffff]{1,256})\s*(?:\(|AS\s*\()/iy;

/** Tells where a statement ends without a semicolon, and what kind it is, from its words outside parentheses. */
export class StatementBounds {
  kind: StatementKind = "fragment";
  /** The body of a procedure or view is defined, not run, and lasts to the end of the batch. */
  runsToEnd = false;
  #verb = "";
  #previous: string | undefined;
  #awaitsVerb = false;
  #hasSource = false;

  reset(): void {
    this.kind = "fragment";
    this.runsToEnd = false;
    this.#verb = "";
    this.#previous = undefined;
    this.#awaitsVerb = false;
    this.#hasSource = false;
  }

  /** `word` ends at `end` in `sql`. */
  startsAnother(word: string, sql: string, end: number): boolean {
    if (word === "" || this.runsToEnd || this.#awaitsVerb) return false;
    if (word === "WITH") {
      CTE_HEAD.lastIndex = end;
      return CTE_HEAD.test(sql);
    }
    if (!KINDS.has(word) || UNRESERVED.has(word)) return false;
    const previous = this.#previous ?? "";
    const switchedOn = previous === "ON" && this.#verb === "SET";
    if (CONTINUED_BY_ANY.has(previous) && !switchedOn) return false;
    if (word === "MERGE") return !JOIN_TYPES.has(previous);
    if (word === "SET") return this.#verb !== "MERGE" && (this.#verb !== "UPDATE" || this.#hasSource);
    if (this.#verb === "INSERT" && !this.#hasSource) return word !== "SELECT" && !word.startsWith("EXEC");
    return true;
  }

  add(word: string, kind: TokenKind): void {
    const first = this.#previous === undefined;
    if (first && word === "WITH") {
      this.kind = "read";
      this.#awaitsVerb = true;
    } else if ((first || this.#awaitsVerb) && KINDS.has(word)) {
      this.kind = KINDS.get(word) as StatementKind;
      this.#verb = word;
      this.#awaitsVerb = false;
    } else if (word === "SELECT" || word === "VALUES" || word === "SET") this.#hasSource = true;
    else if (word === "INTO" && this.kind === "read") this.kind = "insert";
    else if (this.kind === "fragment" && (word === "JOIN" || word === "APPLY" || word === "FROM")) this.kind = "read";
    if (MODULES.has(word) && (this.#previous === "CREATE" || this.#previous === "ALTER")) this.runsToEnd = true;
    this.#previous = kind === "word" || kind === "symbol" ? word : "";
  }

  addSubquery(): void {
    if (this.kind === "fragment") this.kind = "read";
  }
}
