import mssql from "mssql";
import { connect, formatTable, SqlError } from "sqlpp";
import { describe, expect, onTestFinished, test } from "vitest";
import { affected, DROP, error, info, PASSWORD, result, scripted, until } from "../support/scripted.js";
import { sqlType } from "../support/tds/types.js";

async function open(respond, options) {
  const server = await scripted(respond, options);
  const session = await connect(server.connectionString);
  onTestFinished(() => session.close());
  return { server, session };
}

test("a result has rows, counts and messages, and prints exactly", async () => {
  const columns = [
    ["Id", "int"],
    ["Id", "decimal(38,10)"],
    ["", "bit"],
    ["__proto__", "datetimeoffset(7)"],
  ];
  const row = [6, "1234567890123456789012345678.0123456789", 1, "2007-05-08 12:35:29.1234567 +12:15"];
  const { session } = await open(() => [info("Hello"), affected(4), result(columns, [row])]);
  const answer = await session.query("q");
  expect(Object.entries(answer.recordset[0])).toEqual([
    ["Id", 6],
    ["Id_2", row[1]],
    ["column3", true],
    ["__proto__", "2007-05-08T12:35:29.1234567+12:15"],
  ]);
  expect(answer).toMatchObject({ rowsAffected: [4, 1], messages: [{ text: "Hello" }] });
  expect(formatTable(answer, { format: "csv" })).toBe(`Id,Id,(No column name),__proto__\r\n${row.join()}`);
});

test("calls made at once run in order on one login", async () => {
  const { server, session } = await open((sql) => result({ sql: "nvarchar(9)" }, [[sql]]));
  const answers = await Promise.all(["a", "b", "c"].map((sql) => session.batch(sql)));
  expect(answers.map(({ recordset }) => recordset[0].sql)).toEqual(["a", "b", "c"]);
  expect(server.logins).toHaveLength(1);
});

test("another user of mssql in the process still gets the driver's own values", async () => {
  const { server, session } = await open(() => result({ v: "decimal(5,2)" }, [["1.50"]]));
  const login = { server: "127.0.0.1", port: server.port, user: "tester", password: PASSWORD };
  const pool = await new mssql.ConnectionPool({ ...login, options: { encrypt: false } }).connect();
  onTestFinished(() => pool.close());
  const [ours, theirs] = await Promise.all([session.query("q"), pool.query("q")]);
  expect([ours.recordset[0].v, theirs.recordset[0].v]).toEqual(["1.50", 1.5]);
});

describe("failures have codes", () => {
  test("SQL, with every error, and the session goes on", async () => {
    const { session } = await open((sql) => sql === "bad" && [error("First", { number: 208, line: 2 }), error("Next")]);
    const failure = await session.batch("bad").catch((thrown) => thrown);
    expect(failure).toBeInstanceOf(SqlError);
    expect(failure).toMatchObject({ code: "SQL", number: 208, errors: [{ text: "First", line: 2 }, { text: "Next" }] });
    expect((await session.batch("good")).recordsets).toEqual([]);
  });

  test("CONNECTION_LOST, and it stays lost", async () => {
    const { server, session } = await open(() => DROP);
    await expect(session.batch("a")).rejects.toMatchObject({ code: "CONNECTION_LOST" });
    await expect(session.batch("b")).rejects.toMatchObject({ code: "CONNECTION_LOST" });
    expect([server.logins.length, server.batches]).toEqual([1, ["a"]]);
  });

  test("CLOSED", async () => {
    const { server, session } = await open();
    await session.close();
    await expect(session.batch("a")).rejects.toMatchObject({ code: "CLOSED" });
    await until(() => server.clients === 0);
  });

  test("SETTINGS and LOGIN_REFUSED", async () => {
    const { connectionString } = await scripted();
    await expect(connect("Servre=x")).rejects.toMatchObject({ code: "SETTINGS" });
    await expect(connect(`${connectionString};Password=other`)).rejects.toMatchObject({ code: "LOGIN_REFUSED" });
  });
});

describe("parameters", () => {
  test.each([
    ["bit", "1"],
    ["tinyint", "255"],
    ["int", "-42"],
    ["bigint", "-9223372036854775808"],
    ["decimal(38,10)", "-1234567890123456789012345678.0123456789"],
    ["numeric(5,2)", "0.50"],
    ["money", "-922337203685477.5808"],
    ["smallmoney", "1.0001"],
    ["float", "0.1"],
    ["real", "0.1"],
    ["date", "0001-01-01"],
    ["time(7)", "23:59:59.9999999"],
    ["datetime", "2007-05-08 12:35:29.997"],
    ["smalldatetime", "2007-05-08 12:35:00"],
    ["datetime2(7)", "2007-05-08 12:35:29.1234567"],
    ["datetimeoffset(7)", "2007-05-08 02:35:29.1234567 +12:15"],
    ["uniqueidentifier", "6F9619FF-8B86-D011-B42D-00C04FC964FF"],
    ["varbinary(4)", "0x00AB"],
    ["varchar(10)", "café €"],
  ])("%s %s arrives exactly", async (type, value) => {
    const { server, session } = await open();
    await session.query("SELECT @v, @none", { v: { type, value }, none: { type, value: null } });
    const [{ sql, declarations, parameters }] = server.requests;
    expect(sql).toBe("SELECT @v, @none");
    expect(declarations.replaceAll(" ", "")).toBe(`@v${type},@none${type}`);
    expect(parameters).toEqual({ "@v": sqlType(type).bytes(value), "@none": null });
  });

  test("a tiny number is a decimal too", async () => {
    const { server, session } = await open();
    await session.query("q", { v: { type: "decimal(18,9)", value: -1.5e-7 } });
    expect(server.requests[0].parameters["@v"]).toEqual(sqlType("decimal(18,9)").bytes("-0.000000150"));
  });

  test("a plain value gets the type that holds it", async () => {
    const { server, session } = await open();
    await session.query("q", { a: "x", b: 1, c: 2 ** 40, d: 0.5, e: true, f: Buffer.of(1), g: new Date(0), h: null });
    expect(server.requests[0].declarations.split(/, ?/).sort().join()).toBe(
      "@a nvarchar(4000),@b int,@c bigint,@d float,@e bit,@f varbinary(8000),@g datetime2(7),@h nvarchar(4000)",
    );
  });

  test.each([
    ["int", "1.5"],
    ["tinyint", "256"],
    ["decimal(5,2)", "1.234"],
    ["money", "922337203685477.5808"],
    ["date", "01/02/2024"],
    ["date", "2023-02-29"],
    ["datetime", "2024-01-01 00:00:00.001"],
    ["datetime2", "2024-01-01T00:00:00+01:00"],
    ["datetimeoffset", "0001-01-01T00:00:00+01:00"],
    ["datetimeoffset", "9999-12-31T23:30:00-01:00"],
    ["float", "1e-400"],
    ["real", "1e-60"],
    ["nvarchar(2)", "abc"],
    ["varchar(5)", "林"],
    ["integr", "1"],
  ])("%s refuses %s, which it would change", async (type, value) => {
    const { server, session } = await open();
    await expect(session.query("q", { v: { type, value } })).rejects.toMatchObject({ code: "USAGE" });
    expect(server.requests).toEqual([]);
  });
});
