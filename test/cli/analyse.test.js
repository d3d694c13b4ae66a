import { readFileSync } from "node:fs";
import { join } from "node:path";
import { analyse } from "sqlpp";
import { describe, expect, test } from "vitest";
import { BADGE, codeIn, entry, GROUPS, managers, PHONES, people, range } from "../analyse/samples.js";
import { folder, ROOT, sqlpp } from "../support/command.js";
import { scripted } from "../support/scripted.js";
import { WRAPPERS } from "../support/wrappers.js";

const CHAIN = managers(45, true);
const TWO = people(PHONES, GROUPS);
const piped = (input, ...flags) => sqlpp(["analyse", ...flags], { input });

describe("45 managers with their groups", () => {
  test("give one recursive-include error of depth 45 in every log format, and exit 1", async () => {
    const files = Object.fromEntries(Object.values(WRAPPERS).map((wrap, n) => [`${n}.log`, wrap(CHAIN)]));
    for (const [name, text] of Object.entries(files)) {
      const found = analyse(text).findings.filter(({ rule }) => rule === "recursive-include");
      expect(found, name).toMatchObject([{ severity: "error", depth: 45, count: 1 }]);
    }
    const { code, stdout } = await sqlpp(["analyse", ...Object.keys(files), "-f", "json"], { cwd: folder(files) });
    const found = JSON.parse(stdout).findings.filter(({ rule }) => rule === "recursive-include");
    expect([code, found]).toMatchObject([1, [{ severity: "error", depth: 45, count: Object.keys(files).length }]]);
  });

  test.each([
    ["UTF-8", Buffer.from(entry(CHAIN))],
    ["UTF-16 with a mark", Buffer.from(`\ufeff${entry(CHAIN)}`, "utf16le")],
    ["UTF-16 without one", Buffer.from(entry(CHAIN), "utf16le")],
  ])("are found in piped %s", async (_, bytes) => {
    const { code, stdout, stderr } = await piped(bytes);
    expect(stdout).toMatch(/^stdin:3 {2}error {2}recursive-include .*\nPeople is walked through ManagerId 45 times/);
    expect([code, stderr]).toEqual([1, ""]);
  });

  test("rewritten as two queries give no finding, and exit 0", async () => {
    const first = "SELECT [p].[Id] FROM [People] AS [p] LEFT JOIN [PersonGroups] AS [p0] ON [p].[Id] = [p0].[PersonId]";
    const log =
      entry(`${first} WHERE [p].[Id] = @id ORDER BY [p].[Id]`) + entry("SELECT * FROM [People] WHERE [Id] IN (@a, @b)");
    expect(await piped(log, "--fail-on", "info")).toEqual({
      code: 0,
      stdout: "2 statements: no findings.\n",
      stderr: "",
    });
  });
});

test.each([
  ["managers", CHAIN, 7, [7, 6, 5, 4, 3, 2, 1]],
  ["reports", people("JOIN People r ON r.ManagerId = p.Id JOIN People s ON s.ManagerId = r.Id"), 10, [10, 15, 26]],
])("the fix's CTE for %s runs on the sample database", async (_, sql, id, ids) => {
  const cte = codeIn(analyse(sql).findings[0].fix);
  const { code, stdout } = await sqlpp(["run", "-Q", cte, "-p", `id:int=${id}`, "-f", "json"]);
  expect([code, JSON.parse(stdout).map(({ Id }) => Id)]).toEqual([0, ids]);
});

test.each([
  [[], 0],
  [["--fail-on", "warning"], 1],
  [["--fail-on", "info"], 1],
  [["--fail-on", "warning", "--ignore", "cartesian-explosion"], 0],
  [["--fail-on", "warning", "--ignore", "slow-query,cartesian-explosion"], 0],
  [["--collections-error", "2"], 1],
  [["--max-joins-error", "1", "--fail-on", "never"], 0],
])("a warning with %j exits %i", async (flags, code) => {
  expect(await piped(TWO, ...flags)).toMatchObject({ code, stderr: "" });
});

test("json is the library's report, and analyze is the same command", async () => {
  const file = "queries/ef.log";
  const { code, stdout } = await sqlpp(["analyze", file, "-f", "json"], { cwd: ROOT });
  expect([code, JSON.parse(stdout)]).toEqual([1, analyse(readFileSync(join(ROOT, file), "utf8"), { file })]);
});

test.each([
  ["msbuild", /^stdin\(1\): warning SQLPP002: People is joined to 2 collections.*\n$/],
  ["mermaid", /^flowchart LR\n {2}subgraph f1\["stdin:1 warning cartesian-explosion"\]\n/],
])("-f %s", async (format, report) => {
  expect(await piped(TWO, "-f", format)).toEqual({ code: 0, stdout: expect.stringMatching(report), stderr: "" });
});

test.each([
  ["empty input", [], "", /No SQL was found in stdin/],
  ["a log with no SQL", ["-f", "json"], "info: App[0]\n      Select a file from the list.\n", /No SQL was found/],
  ["a missing file", ["nope.log"], TWO, /Cannot read nope.log: it does not exist/],
  ["a folder", ["."], TWO, /it is a folder/],
  ["two pipes", ["-", "-"], TWO, /Give - once/],
  ["an unknown rule", ["--ignore", "n+1"], TWO, /There is no rule n\+1/],
  ["a bad threshold", ["--repeats", "1"], TWO, /2 or more/],
  ["a bad one-to-one", ["--one-to-one", "Badges"], TWO, /Table\.Column/],
  ["an unknown format", ["-f", "csv"], TWO, /text, json, msbuild, mermaid/],
])("%s exits 2 with no report", async (_, flags, input, message) => {
  expect(await piped(input, ...flags)).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("one capture with no SQL among others is not passed over", async () => {
  const cwd = folder({ "a.log": TWO, "b.log": "Started.\n" });
  const { code, stdout, stderr } = await sqlpp(["analyse", "a.log", "b.log"], { cwd });
  expect([code, stdout.endsWith("1 statement: 1 warning.\n")]).toEqual([2, true]);
  expect(stderr).toContain("No SQL was found in b.log");
});

test("a loop does not run on from one capture into the next", async () => {
  const log = range(3, (id) => entry("SELECT a FROM t WHERE b = @id", { values: { id } })).join("");
  const { stdout } = await sqlpp(["analyse", "a.log", "-"], { cwd: folder({ "a.log": log }), input: log });
  expect(stdout).toBe("6 statements: no findings.\n");
});

test("a statement past a limit gets a notice, and alone it is no success", async () => {
  const deep = entry(`SELECT ${"(".repeat(5001)}1${")".repeat(5001)}`);
  const { code, stdout, stderr } = await piped(deep + entry(TWO));
  expect([code, stdout.split("\n").at(-2)]).toEqual([0, "2 statements, of which 1 could not be read: 1 warning."]);
  expect(stderr).toBe("sqlpp: stdin:3: This statement was not analysed: it is nested over the limit of 5,000 deep.\n");
  expect((await piped(deep)).code).toBe(2);
});

test("--one-to-one needs no database, and says when it matched nothing", async () => {
  const flags = ["--one-to-one", "Badges.PersonId", "--one-to-one", "Desks.PersonId"];
  expect(await piped(people(BADGE, GROUPS), ...flags)).toEqual({
    code: 0,
    stdout: "1 statement: no findings.\n",
    stderr: expect.stringMatching(/^sqlpp: --one-to-one Desks.PersonId matched no join.*\n$/),
  });
});

test("without --db or --measure it never connects", async () => {
  const server = await scripted();
  const fromEnvironment = await sqlpp(["analyse"], { input: TWO, env: server.env });
  const fromFlag = await piped(TWO, "--connection", server.connectionString);
  expect([fromEnvironment.code, fromEnvironment.stderr, fromFlag.code, server.logins]).toEqual([0, "", 0, []]);
  expect(fromFlag.stderr).toContain("not asked without --db or --measure");
});

test("a long log is counted to its end", async () => {
  const log = range(12_000, (n) => entry(people(PHONES, GROUPS, `WHERE p.Flag${n % 6000} > 0`))).join("");
  const { stdout, stderr } = await piped(log, "-f", "json");
  const { statements, findings } = JSON.parse(stdout);
  expect([statements, findings.length, findings.every(({ count }) => count === 2), stderr]).toEqual([
    12_000,
    6000,
    true,
    "",
  ]);
});
