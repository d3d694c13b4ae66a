import { connect, formatTable } from "sqlpp";
import { expect, onTestFinished, test } from "vitest";
import { folder, start } from "../support/command.js";
import { until } from "../support/scripted.js";
import { IS_BABELFISH, liveDatabase, runBatches } from "./support.js";

const database = liveDatabase(
  "CREATE TABLE Notes (Id int PRIMARY KEY, Body nvarchar(100))",
  "CREATE TABLE Digits (n int); INSERT Digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
  "CREATE PROCEDURE fails AS\nBEGIN\n  RAISERROR('It broke.', 16, 3);\nEND",
);
const script = (text, ...flags) => database.sqlpp(["run", "a.sql", ...flags], { cwd: folder({ "a.sql": text }) });
const notes = async (id) =>
  (await runBatches(database.connectionString, `SELECT Body FROM Notes WHERE Id = ${id}`)).recordset;
const digits = (count) => Array.from({ length: count }, (_, n) => `Digits d${n}`).join(", ");
const ENDLESS = `SELECT d0.n, REPLICATE('x', 200) AS x FROM ${digits(IS_BABELFISH ? 6 : 10)}`;

test("results, messages and counts keep the server's order", async () => {
  const sql =
    "PRINT 'one'; DECLARE @a int; SELECT @a = 1; SELECT @a AS a; PRINT 'two'; UPDATE Digits SET n = n WHERE n < 2";
  expect(await script(sql)).toEqual({
    code: 0,
    stdout: "one\n\na\n-\n1\n\n(1 row affected)\ntwo\n(2 rows affected)\n",
    stderr: "",
  });
});

test("#temp tables, SET and USE last across batches", async () => {
  const text =
    "SET NOCOUNT ON; CREATE TABLE #t (a int)\nGO\nINSERT #t VALUES (1)\nGO 3\nSELECT COUNT(*) FROM #t\nGO\nUSE master\nGO\nSELECT DB_NAME()";
  const { code, stdout, stderr } = await script(text, "-f", "raw");
  expect([code, stdout]).toEqual([0, "3\nmaster\n"]);
  expect(stderr).not.toContain("affected");
});

test("an error names the file's line, after the rows that came before it, and stops the script", async () => {
  const { code, stdout, stderr } = await script(
    "SELECT 1 AS a\nGO\nSELECT 2 AS b\nRAISERROR('No.', 16, 1)\nGO\nSELECT 3 AS c",
    "-f",
    "raw",
  );
  expect([code, stdout]).toEqual([1, "1\n2\n"]);
  expect(stderr).toContain("a.sql:4: Msg 50000, Level 16, State 1\nNo.\n    4 | RAISERROR('No.', 16, 1)");
});

test("an error inside a procedure fails the run", async () => {
  const { code, stderr } = await script("\nEXEC fails");
  expect([code, stderr]).toEqual([1, expect.stringContaining("It broke.")]);
  // Babelfish does not say which procedure an error is in.
  expect(stderr).toMatch(IS_BABELFISH ? /^a\.sql:\d: Msg 50000/ : /^a\.sql:2: .*Procedure .*fails, Line 3/);
});

test("--continue runs on, and still exits 1", async () => {
  expect(await script("SELECT * FROM Missing\nGO\nSELECT 2", "--continue", "-f", "raw")).toMatchObject({
    code: 1,
    stdout: "2\n",
  });
});

test("a parameter is data, and a variable is script text", async () => {
  const body = "'); DROP TABLE Notes; --";
  expect(
    (await script("INSERT $(table) VALUES (@id, @body)", "-v", "table=Notes", "-p", "id:int=1", "-p", `body=${body}`))
      .code,
  ).toBe(0);
  expect([...(await notes(1))]).toEqual([{ Body: body }]);
});

test("a transaction lasts across batches, and one left open is rolled back", async () => {
  const committed = await script("BEGIN TRAN\nGO\nINSERT Notes VALUES (2, 'kept')\nGO\nCOMMIT");
  const open = await script("BEGIN TRAN\nGO\nINSERT Notes VALUES (3, 'lost')");
  expect([committed.stderr, open.stderr]).toEqual(["", expect.stringContaining("rolled back")]);
  expect([(await notes(2)).length, (await notes(3)).length]).toEqual([1, 0]);
});

test("100,000 rows arrive whole", async () => {
  const { stdout } = await script(
    `SELECT d0.n + 10 * d1.n + 100 * d2.n + 1000 * d3.n + 10000 * d4.n AS n FROM ${digits(5)} ORDER BY 1`,
    "-f",
    "raw",
  );
  expect(stdout).toBe(Array.from({ length: 100_000 }, (_, n) => `${n}\n`).join(""));
});

test("Ctrl-C in a large result exits 130", async () => {
  const { child, output, finished } = start(["run", "-f", "csv", "-Q", ENDLESS], { env: database.env });
  await until(() => output.stdout !== "");
  child.kill("SIGINT");
  expect((await finished).code).toBe(130);
});

test("--timeout ends a long query with exit 1", async () => {
  // Babelfish has no WAITFOR.
  const slow = IS_BABELFISH ? `SELECT COUNT_BIG(*) FROM ${digits(8)} WHERE d0.n + d7.n <> -1` : "WAITFOR DELAY '00:01'";
  expect(await script(slow, "-t", "0.5")).toMatchObject({ code: 1, stderr: expect.stringContaining("Timed out") });
});

test("the library keeps one login, and its errors have codes", async () => {
  const session = await connect(database.connectionString);
  onTestFinished(() => session.close());
  await session.batch(
    "CREATE TABLE #t (Price decimal(38,10)); INSERT #t VALUES (1234567890123456789012345678.0123456789)",
  );
  await expect(session.batch("SELECT * FROM Missing")).rejects.toMatchObject({ code: "SQL" });
  const result = await session.query("SELECT Price FROM #t WHERE Price > @least", { least: 5 });
  expect(formatTable(result, { header: false })).toBe("1234567890123456789012345678.0123456789");
});

test.each([
  ["Password=not-this-one", "LOGIN_REFUSED"],
  ["Database=sqlpp_no_such_database", "DATABASE_MISSING"],
])("%s fails with %s", async (setting, code) => {
  await expect(connect(`${database.connectionString};${setting}`)).rejects.toMatchObject({ code });
});

test.each(["no-primary-key", "sessions"])("the shipped query %s runs", async (name) => {
  const { code, stdout, stderr } = await database.sqlpp(["run", name, "-f", "json"]);
  expect([code, stderr]).toEqual([0, ""]);
  expect(JSON.parse(stdout).length).toBeGreaterThan(0);
});

// Babelfish has neither sys.dm_exec_requests nor sys.allocation_units.
test.skipIf(IS_BABELFISH).each(["table-sizes", "running", "blocking"])("the shipped query %s runs", async (name) => {
  expect(await database.sqlpp(["run", name])).toMatchObject({ code: 0, stderr: "" });
});
