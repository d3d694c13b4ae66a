import mssql from "mssql";
import { formatTable, printTable } from "sqlpp";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PASSWORD, result, scripted } from "../support/scripted.js";

function printed(input, options) {
  const lines = [];
  printTable(input, (...args) => lines.push(...args), options);
  return lines;
}

test("prints one string a line, also from frozen input", () => {
  const rows = Object.freeze([Object.freeze({ id: 6, name: "p1" }), Object.freeze({ id: 17, name: null })]);
  expect(printed(rows)).toEqual(["id name", "-- ------", " 6 p1", "17 (null)"]);
});

test("prints to console.log by default", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  printTable([{ a: "%s" }]);
  expect(log.mock.calls).toEqual([["a"], ["--"], ["%s"]]);
});

test("rows with differing keys show every key", () => {
  expect(printed([{ a: 1 }, { b: "x", constructor: "c" }])).toEqual([
    "     a b      constructor",
    "------ ------ -----------",
    "     1 (null) (null)",
    "(null) x      c",
  ]);
});

test.each([
  [new Date("2024-03-10T02:30:00.120Z"), "2024-03-10 02:30:00.120"],
  [new Date("0099-01-02T00:00:00Z"), "0099-01-02 00:00:00.000"],
  [new Date(Number.NaN), "Invalid Date"],
  [12345678901234567890n, "12345678901234567890"],
  [0.1 + 0.2, "0.30000000000000004"],
  [true, "1"],
  [Buffer.from([0, 171]), "0x00AB"],
  [{ a: [1, 2] }, '{"a":[1,2]}'],
  [undefined, "(null)"],
])("%s prints as %s", (value, text) => {
  expect(printed([{ v: value }])[2].trim()).toBe(text);
});

test("an empty array prints nothing", () => {
  expect(printed([])).toEqual([]);
});

test.each([
  [() => printTable(undefined), /got undefined/],
  [() => printTable(Promise.resolve([])), /await it first/],
  [() => printTable([1]), /row 0 is of type number/],
  [() => printTable([], { format: "csv" }), /Options come third/],
  [() => formatTable([], { format: "html" }), /format must be one of text/],
  [() => formatTable([], { maxwidth: 3 }), /Did you mean maxWidth/],
  [() => formatTable([], { maxRows: -1 }), /maxRows must be a whole number/],
])("a mistake is named: %#", (call, message) => {
  expect(call).toThrow(expect.objectContaining({ code: "USAGE", message: expect.stringMatching(message) }));
});

describe("a recordset from the caller's own mssql", () => {
  async function query(columns, rows, arrayRowMode = false) {
    const server = await scripted((sql) => (sql === "q" ? result(columns, rows) : result({ one: "int" }, [[1]])));
    const login = { server: "127.0.0.1", port: server.port, user: "tester", password: PASSWORD };
    const pool = await new mssql.ConnectionPool({ ...login, arrayRowMode, options: { encrypt: false } }).connect();
    onTestFinished(() => pool.close());
    return pool.request().query("q");
  }

  describe.each([false, true])("with arrayRowMode %s", (arrayRowMode) => {
    test("uses its columns for order, type and scale", async () => {
      const columns = [
        ["2", "decimal(10,2)"],
        ["1", "money"],
        ["real", "real"],
        ["day", "date"],
        ["at", "datetime2(7)"],
        ["clock", "time(3)"],
        ["big", "bigint"],
      ];
      const row = [
        "0.50",
        "12.3000",
        "0.1",
        "2007-05-08",
        "2007-05-08 12:35:29.1234567",
        "12:35:29.100",
        "-9007199254740993",
      ];
      const whole = await query(columns, [row], arrayRowMode);
      const expected = `2,1,real,day,at,clock,big\r\n${row.join()}`;
      expect(formatTable(whole, { format: "csv" })).toBe(expected);
      expect(formatTable(whole.recordset, { format: "csv" })).toBe(expected);
    });

    test("keeps columns of one name apart", async () => {
      const columns = ["Id", "Name", "Id"].map((name) => [name, "int"]);
      const { recordset } = await query(columns, [[1, 2, 3]], arrayRowMode);
      expect(printed(recordset)).toEqual(["Id Name Id", "-- ---- --", " 1    2  3"]);
    });

    test("shows its header with no rows", async () => {
      expect(printed((await query({ Id: "int" }, [], arrayRowMode)).recordset)).toEqual(["Id", "--"]);
    });
  });

  test("invents no digit where mssql dropped the type, and keeps the order of merged columns", async () => {
    const big = "123456789012345678.91";
    const columns = [
      ["Id", "decimal(20,2)"],
      ["N", "int"],
      ["N", "int"],
      ["Id", "int"],
      ["v", "sql_variant"],
    ];
    const merged = await query(columns, [[big, 1, 2, 3, ["decimal(20,2)", big]]]);
    expect(formatTable(merged, { format: "csv" })).toBe(
      "Id,N,N,Id,v\r\n1.23456789012346e+17,1,2,3,1.23456789012346e+17",
    );
  });

  test.each([
    ["decimal(38,18)", "1.100000000000000000", "1.1"],
    ["decimal(38,18)", "2363.000000000000000000", "2363"],
    ["decimal(18,2)", "9999999999999999.99", "1e+16"],
    ["money", "900719925474.0993", "900719925474.099"],
    ["datetimeoffset(0)", "2007-05-08 12:35:29 +12:15", "2007-05-08 00:20:29 +00:00"],
  ])("invents no digit of %s %s", async (type, sent, shown) => {
    expect(formatTable(await query({ v: type }, [[sent]]), { format: "raw" })).toBe(shown);
  });
});
