import { describe, expect, test } from "vitest";
import { entry, findings, grade, PHONES, people, range } from "../samples.js";

const LOOKUP = "SELECT [p].[Id] FROM [People] AS [p] WHERE [p].[Id] = @id";

/** Each case is its name, the capture, the grade that it must get, and any options. */
function cases(rule, table) {
  describe(rule, () => {
    test.each(table)("%s", (_, text, expected, options) => {
      expect(grade(rule, text, options)).toBe(expected);
    });
  });
}

const read = (id, request = "a", more = {}) => entry(LOOKUP, { values: { id }, request, ...more });
const twice = (sql) => range(2, () => entry(sql, { request: "a" }));

cases("duplicate-query", [
  ["the same value twice in a request", [read(7), read(8), read(7)], "warning certain"],
  ["a query with no values twice", twice("SELECT * FROM Groups"), "warning certain"],
  ["other values", [read(7), read(8)], ""],
  ["hidden values", [read("?"), read("?")], ""],
  ["redacted constants", twice("SELECT * FROM Groups WHERE Id IN (?, ?)"), ""],
  ["values that the log shortened", [read("abc..."), read("abc...")], ""],
  ["other requests", [read(7, "a"), read(7, "b")], ""],
  ["no request", range(2, () => entry(LOOKUP, { values: { id: 7 } })), ""],
  ["a write between", [read(7), entry("UPDATE People SET Name = N''", { request: "a" }), read(7)], ""],
  ["a retry", [read(7, "a", { opening: "Failed executing DbCommand" }), read(7)], ""],
  ["a health check", twice("SELECT 1"), ""],
  ["a higher threshold", [read(7), read(7)], "", { duplicates: 3 }],
]);

const team = (alias, rest = "") => `LEFT JOIN Teams ${alias} ON ${alias}.Id = p.TeamId ${rest}`;
const phones = (alias, rest = "") => `LEFT JOIN Phones ${alias} ON p.Id = ${alias}.PersonId ${rest}`;

cases("redundant-join", [
  ["one reference twice", people(team("a"), team("b")), "warning likely"],
  ["one collection twice", people(PHONES, phones("b")), "warning likely"],
  [
    "known keys",
    people(team("a"), team("b")),
    "warning certain",
    { keys: { tables: [{ name: "Teams", uniqueKeys: [["Id"]] }] } },
  ],
  ["two keys", people(team("a"), "JOIN Teams b ON b.Id = p.OldTeamId"), ""],
  ["two parents", people(team("a"), "JOIN People m ON m.Id = p.ManagerId JOIN Teams b ON b.Id = m.TeamId"), ""],
  ["filters in ON", people(phones("a", "AND a.Kind = 1"), phones("b", "AND b.Kind = 2")), ""],
  ["filters in WHERE", people(phones("a"), phones("b"), "WHERE a.Number < b.Number"), ""],
  [
    "a filter in a derived table",
    people(PHONES, "JOIN (SELECT * FROM Phones WHERE Id > 5) b ON b.PersonId = p.Id"),
    "",
  ],
  ["key = key", people("JOIN People a ON a.Id = p.Id JOIN People b ON b.Id = p.Id"), ""],
]);

const joins = (count) => people(...range(count, (n) => `JOIN T${n} t${n} ON t${n}.Id = p.Key${n}`));

cases("too-many-joins", [
  ["10", joins(10), ""],
  ["11", joins(11), "warning certain"],
  ["30", joins(30), "warning certain"],
  ["31", joins(31), "error certain"],
  ["joins in a subquery", `SELECT 1 FROM Teams WHERE EXISTS (${joins(11)})`, "warning certain"],
  ["commas", `SELECT 1 FROM ${range(12, (n) => `T${n}`).join(", ")}`, "warning certain"],
  ["the word in a string", people(`WHERE Name = '${"JOIN ".repeat(40)}'`), ""],
  ["two statements of 6", entry(`${joins(6)};\n${joins(6)}`), ""],
  ["35 with 40 allowed", joins(35), "", { maxJoins: 40 }],
  ["6 with an error past 5", joins(6), "error certain", { maxJoinsError: 5 }],
]);

const tall = (lines) => `SELECT a${",\n  a".repeat(lines - 1)} FROM t`;
const wide = (characters) => `SELECT a FROM t WHERE b = '${"x".repeat(characters - 28)}'`;

cases("oversized-sql", [
  ["60 lines", tall(60), ""],
  ["61 lines", tall(61), "info certain"],
  ["4,000 characters", wide(4000), ""],
  ["4,001 characters", wide(4001), "info certain"],
  ["a long comment", `SELECT a /* ${"x".repeat(5000)} */ FROM t`, ""],
  ["a long insert", `INSERT INTO t VALUES ${range(100, (n) => `(${n})`).join(",\n")}`, ""],
  ["a lower limit on lines", tall(6), "info certain", { maxLines: 5 }],
  ["a higher limit on characters", wide(4001), "", { maxChars: 5000 }],
]);

const failed = (ms) => entry(LOOKUP, { ms, opening: "Failed executing DbCommand" });

cases("slow-query", [
  ["100 ms", entry(LOOKUP, { ms: 100 }), ""],
  ["101 ms", entry(LOOKUP, { ms: 101 }), "warning certain"],
  ["a time-out", failed("30,012"), "error certain"],
  ["another failure", failed(3), ""],
  ["no time", LOOKUP, ""],
  ["a batch, once", entry(`SET NOCOUNT ON;\n${LOOKUP};\nSELECT 1`, { ms: 500 }), "warning certain"],
  ["a higher threshold", entry(LOOKUP, { ms: 500 }), "", { slowMs: 500 }],
]);

test("slow-query points at the slowest run, and counts them all", () => {
  const log = [5, 200, "2,310", 300].map((ms) => entry(LOOKUP, { ms }));
  expect(findings("slow-query", log)).toMatchObject([
    { line: 9, count: 4, worstMs: 2310, message: "The query on People took 2,310 ms, over the limit of 100 ms." },
  ]);
});
