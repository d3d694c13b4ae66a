import { describe, expect, test } from "vitest";
import { CaptureReader } from "../../../src/analyse/capture/capture-reader.js";
import { unfuse } from "../../../src/analyse/capture/sql/one-line.js";
import { lines, message, read, sqlIn } from "./read.js";

const entry = (sql, opening, header = "[10:00:01 INF]") => lines(`${header} ${message(opening)}`, sql);
const STARTED = "Executing DbCommand";

describe("EF Core's message", () => {
  test.each(["30,032", "30.032", "30 032", "30\u202f032", "30’032", '"30,032"'])("a time of %s ms", (time) => {
    expect(read(entry("SELECT 1", `Executed DbCommand (${time}ms)`))).toMatchObject([{ elapsedMs: 30_032 }]);
  });

  test.each([
    ["Failed executing DbCommand (29,999ms)", "failed"],
    ["Failed executing DbCommand (30,004ms)", "timeout"],
    ["A DbCommand was canceled (5ms)", "cancelled"],
  ])("%s", (opening, outcome) => {
    expect(read(entry("SELECT 1", STARTED), entry("SELECT 1", opening))).toMatchObject([{ outcome, line: 4 }]);
  });

  test.each([
    ["@a='', @b='x, y' (Nullable = false) (Size = 4)", [{ value: "" }, { value: "x, y" }]],
    ["@a='it's' (Size = 4), b=NULL (DbType = Int32)", [{ value: "it's" }, { name: "b", value: "NULL" }]],
    ["@ids={ '1', '2' } (DbType = Object)", [{ name: "ids", value: "{ '1', '2' }" }]],
  ])("parameters %s", (logged, parameters) => {
    expect(read(lines(message(undefined, logged), "SELECT 1"))).toMatchObject([{ parameters }]);
  });

  test("a value that was cut short is not known", () => {
    const [command] = read(lines(message(undefined, "@a='0x01...' (Size = 900), @b={ '1', ... }"), "SELECT 1"));
    expect(command.parameters).toEqual([{ name: "a" }, { name: "b" }]);
  });

  test("overlapping commands are each counted once, and one that never ends still counts", () => {
    const text = [["SELECT 1", STARTED], ["SELECT 2", STARTED], ["SELECT 1", STARTED], ["SELECT 2"], ["SELECT 1"]];
    expect(sqlIn(text.map((parts) => entry(...parts)).join(""))).toEqual(["SELECT 2", "SELECT 1", "SELECT 1"]);
  });

  test("a header whose SQL was filtered out is a command with nothing to read", () => {
    expect(sqlIn(lines(message(), message()))).toEqual(["", ""]);
  });

  test.each([
    "[Parameters=]",
    "[Parameters=[@id='?' (Size = 40), ...",
    "[Parameters=[@id='7'], CommandType='Te\nxt', CommandTimeout='30']",
  ])("details that were shortened or wrapped: %j", (details) => {
    const text = lines(`Executed DbCommand (5ms) ${details}`, "SELECT Id", "FROM People");
    expect(read(text)).toMatchObject([{ sql: "SELECT Id\nFROM People", elapsedMs: 5 }]);
  });

  test("SQL in a value is not the command", () => {
    expect(sqlIn(lines(message(undefined, "@a='see\nSELECT Id FROM Phones\nand\nSELECT 2\n'"), "SELECT 1"))).toEqual([
      "SELECT 1",
    ]);
  });

  test("a stored procedure is a call", () => {
    expect(sqlIn(lines(message().replace("Text", "StoredProcedure"), "Promote"))).toEqual(["EXEC Promote"]);
  });

  test("an exception at the same indent is not SQL", () => {
    const text = [
      message("Failed executing DbCommand (5ms)"),
      "SELECT 1",
      "Microsoft.Data.SqlClient.SqlException (0x80131904): Execution Timeout Expired.",
    ];
    expect(read(lines(...text.map((line) => `      ${line}`)))).toMatchObject([
      { sql: "SELECT 1", outcome: "timeout" },
    ]);
  });
});

test.each([
  ["1 = @idORDER BY 1 DESCOFFSET 1 ROWS", "1 = @id\nORDER BY 1 DESC\nOFFSET 1 ROWS"],
  ["x IS NULLUNION ALLSELECT 0x0AFROM t", "x IS NULL\nUNION ALL\nSELECT 0x0A\nFROM t"],
  ["1UNIONSELECT CASE ELSE NULLENDFROM t", "1\nUNION\nSELECT CASE ELSE NULL\nEND\nFROM t"],
  ["VALID_FROM = CAST(WEEKEND AS DATETIMEOFFSET) + '1FROM ' + [aFROM ] + @dateFROM OFFSET 1", undefined],
])("fused words: %s", (fused, mended = fused) => {
  expect(unfuse(fused, new Set(["dateFROM"]))).toBe(mended);
});

describe("requests and times", () => {
  test("a column or value called RequestId is not the request", () => {
    const [command] = read(`[10:00:01 INF] ${message(undefined, "@RequestId='7'")} SELECT 1 WHERE RequestId=7`);
    expect(command.request).toBeUndefined();
  });

  test("Serilog's properties give the request of their own entry only", () => {
    const properties = (id) => ` {"SourceContext": "x", "RequestId": "${id}"}`;
    const text =
      entry(`SELECT 1${properties("a")}`) + entry("SELECT 2") + lines(`[10:00:02 INF] Done${properties("b")}`);
    expect(read(text).map(({ sql, request }) => [sql, request])).toEqual([
      ["SELECT 1", "a"],
      ["SELECT 2", undefined],
    ]);
  });

  test("while requests overlap, no command is put down to either", () => {
    const start = lines("Request starting HTTP/1.1 GET http://localhost/");
    const commands = read(start, entry("SELECT 1"), start, entry("SELECT 2"));
    expect(commands.map(({ request }) => request !== undefined)).toEqual([true, false]);
  });

  test.each([
    lines("Request starting HTTP/1.1 GET http://localhost/_blazor?id=a", message(), "SELECT 1"),
    lines("      => RequestPath:/chat RequestId:0HN1:01 => TransportConnectionId:a", message(), "SELECT 1"),
    JSON.stringify({ message: `${message()}\nSELECT 1`, RequestId: "0HN1:01", TransportConnectionId: "a" }),
  ])("a connection that lasts a whole visit is not a request: %#", (text) => {
    expect(read(text).map(({ request }) => request)).toEqual([undefined]);
  });

  test("a logged response parts one run of commands from the next", () => {
    const commands = read((entry("SELECT 1") + lines("[10:00:01 INF] HTTP GET /a responded 200 in 5 ms")).repeat(3));
    expect(new Set(commands.map(({ stream }) => stream)).size).toBe(3);
  });

  test.each([
    ["[23:59:59.900 INF]", "[00:00:00.150 INF]"],
    ["3/9/2025 12:59:59.900 PM", "3/9/2025 1:00:00.150 PM"],
    ["2025-03-30 01:59:59.900 +01:00 [INF]", "2025-03-30 03:00:00.150 +02:00 [INF]"],
  ])("from %s to %s is 250 ms", (first, second) => {
    const [a, b] = read(entry("SELECT 1", undefined, first), entry("SELECT 2", undefined, second));
    expect(b.loggedAt - a.loggedAt).toBe(250);
  });

  test("containers that interleave are read apart", () => {
    const text = lines(
      `a-1  | ${message()}`,
      `b-1  | ${message()}`,
      "a-1  | SELECT 1",
      "b-1  | SELECT 2",
      "a-1  | FROM x",
    );
    expect(read(text)).toMatchObject([
      { sql: "SELECT 1\nFROM x", stream: "a-1", line: 3 },
      { sql: "SELECT 2", stream: "b-1", line: 4 },
    ]);
  });
});

describe("a live log that goes quiet", () => {
  /** What comes out after each piece and the silence that follows it. */
  function live(...pieces) {
    const reader = new CaptureReader();
    return [...pieces.map((piece) => [...reader.write(piece), ...reader.idle()]), reader.end()];
  }

  test.each([
    ["a finished entry", [entry("SELECT 1")], [1, 0]],
    ["half a line", [`${entry("SELECT 1")}FR`, "OM x\n"], [0, 1, 0]],
    ["an open parenthesis", [entry("SELECT 1 FROM ("), "SELECT 2) x\n"], [0, 1, 0]],
    ["a command that is still running", [entry("SELECT 1", STARTED), entry("SELECT 1")], [0, 1, 0]],
    ["a log of announcements only", [entry("SELECT 1", STARTED).repeat(2)], [2, 0]],
    [
      "EF6 waiting for its server",
      ["SELECT 1\n-- Executing at 1/1/2025 10:00:01\n", "-- Completed in 900 ms\n"],
      [0, 1, 0],
    ],
    ["TypeORM", ["query: SELECT 1\n"], [1, 0]],
  ])("%s", (_, pieces, counts) => {
    expect(live(...pieces).map((commands) => commands.length)).toEqual(counts);
  });

  test("news of a command already handed over is marked as such", () => {
    const [, later] = live("query: SELECT 1\n", "query is slow: SELECT 1\nexecution time: 900\n");
    expect(later).toMatchObject([{ repeat: true, elapsedMs: 900 }]);
  });
});
