import { analyse, SqlppError } from "sqlpp";
import { expect, test } from "vitest";
import { entry, managers, PHONES, people, range } from "./samples.js";

const failureOf = (work) => {
  try {
    return work();
  } catch (error) {
    return error instanceof SqlppError ? `${error.code}: ${error.message}` : error;
  }
};

test.each([
  ["", {}, /^INPUT: No SQL was found in the text/],
  ["Select an option from the menu.", { file: "app.log" }, /^INPUT: No SQL was found in app.log/],
  [Buffer.from("SELECT 1"), {}, /^USAGE: .*as a string/],
  ["SELECT 1", null, /^USAGE: .*must be an object/],
  ["SELECT 1", { maxJoin: 3 }, /^USAGE: .*Did you mean maxJoins\?/],
  ["SELECT 1", { repeats: 1 }, /^USAGE: .*repeats must be a whole number, 2 or more/],
  ["SELECT 1", { slowMs: "100" }, /^USAGE: .*slowMs must be a whole number/],
  ["SELECT 1", { ignore: "slow-query" }, /^USAGE: .*array of strings/],
  ["SELECT 1", { ignore: ["slow-querry"] }, /^USAGE: .*Did you mean slow-query\?/],
  ["SELECT 1", { oneToOne: ["Badges"] }, /^USAGE: .*Table\.Column/],
  ["SELECT 1", { keys: [] }, /^USAGE: The option keys must be an object/],
  ["SELECT 1", { keys: { tables: [{ name: "People", uniqueKeys: ["Id"] }] } }, /^USAGE: .*uniqueKeys.*array of arrays/],
])("analyse(%j, %j) is refused", (text, options, message) => {
  expect(failureOf(() => analyse(text, options))).toMatch(message);
});

test("ignore turns off only the rules that it names", () => {
  const { findings } = analyse(entry(managers(45, true), { ms: 900 }), {
    ignore: ["cartesian-explosion", "slow-query"],
  });
  expect(findings.map(({ rule }) => rule)).toEqual(["recursive-include", "too-many-joins", "oversized-sql"]);
});

test("one shape gives one finding, however its values and spacing vary", () => {
  const log = range(4, (n) => entry(managers(3).replace("ORDER", `WHERE [p0].[Pay] > ${n}${" ".repeat(n + 1)}ORDER`)));
  expect(analyse(log.join(""))).toMatchObject({ statements: 4, findings: [{ file: "input", line: 3, count: 4 }] });
});

const NESTINGS = {
  "derived tables": (depth) => `${"SELECT * FROM (".repeat(depth)}${managers(3)}${") AS t".repeat(depth)}`,
  parentheses: (depth) =>
    managers(3).replace(
      "ON [p0].[ManagerId] = [p1].[Id]",
      `ON ${"(".repeat(depth)}[p0].[ManagerId] = [p1].[Id]${")".repeat(depth)}`,
    ),
  "CASE and subqueries": (depth) =>
    managers(3).replace("[p0].[Name]", `${"CASE WHEN 1 = 1 THEN (SELECT ".repeat(depth)}1${") END".repeat(depth)}`),
  APPLY: (depth) => `${"SELECT * FROM Teams t OUTER APPLY (".repeat(depth)}${managers(3)}${") AS a".repeat(depth)}`,
};

test.each(Object.keys(NESTINGS))("%s are analysed 4,000 deep, and unreadable past 5,000", (name) => {
  const depths = ({ findings }) => findings.flatMap(({ depth }) => depth ?? []);
  const within = analyse(entry(NESTINGS[name](4000)));
  expect([within.unreadable, depths(within)]).toEqual([0, [3]]);
  const past = analyse(entry(NESTINGS[name](5001)) + entry(managers(2)));
  expect([past.statements, past.unreadable, depths(past)]).toEqual([2, 1, [2]]);
});

test("a chain through 4,000 nested joins is followed to its end", () => {
  const sql = `${"SELECT p.Id FROM People p LEFT JOIN (".repeat(4000)}SELECT p.Id FROM People p${") m ON m.Id = p.ManagerId".repeat(4000)}`;
  expect(analyse(sql).findings[0]).toMatchObject({ rule: "recursive-include", depth: 4000 });
});

test("CTEs that each use the last one twice do not double without end", () => {
  const ctes = range(60, (n) => `c${n + 1} AS (SELECT a.Id FROM c${n} a JOIN c${n} b ON b.Id = a.Id)`);
  const { findings } = analyse(`WITH c0 AS (${people(PHONES)}), ${ctes.join(", ")} SELECT * FROM c60`);
  expect(findings.find(({ rule }) => rule === "too-many-joins").message).toContain("61 joins");
});

test("a statement over 16 MB is unreadable, and the rest goes on", () => {
  const report = analyse(entry(`SELECT '${"x".repeat(17 * 1024 * 1024)}'`) + entry(managers(2)));
  expect(report).toMatchObject({ statements: 2, unreadable: 1, findings: [{ depth: 2 }] });
});
