import { expect, test } from "vitest";
import { IS_BABELFISH, liveDatabase } from "./support.js";

const database = liveDatabase();

/** Babelfish keeps six fractional digits. */
const [SCALE, FRACTION] = IS_BABELFISH ? [6, "123456"] : [7, "1234567"];

const VALUES = [
  ["bit", "1"],
  ["tinyint", "255"],
  ["smallint", "-32768"],
  ["int", "-2147483648"],
  ["bigint", "-9223372036854775808"],
  ["decimal(38,10)", "1234567890123456789012345678.0123456789"],
  ["decimal(38,0)", "-99999999999999999999999999999999999999"],
  ["decimal(38,18)", "2363.000000000000000000"],
  ["numeric(5,3)", "-12.000"],
  ["money", "-922337203685477.5808"],
  ["smallmoney", "214748.3647"],
  ["float", "0.1"],
  ["real", "0.1"],
  ["date", "0001-01-01"],
  ["smalldatetime", "2007-05-08 12:35:00"],
  ["datetime", "2007-05-08 12:35:29.123"],
  [`time(${SCALE})`, `23:59:59.${FRACTION}`],
  [`datetime2(${SCALE})`, `2024-03-10 02:30:00.${FRACTION}`],
  [`datetimeoffset(${SCALE})`, `2007-05-08 12:35:29.${FRACTION} +12:15`],
  ["datetimeoffset(0)", "2007-12-31 23:00:00 -03:30"],
  ["uniqueidentifier", "6F9619FF-8B86-D011-B42D-00C04FC964FF"],
  ["varbinary(10)", "0x00AB"],
  ["varchar(20)", "café €"],
  ["nvarchar(20)", "林 😀"],
  ["nvarchar(max)", "é😀".repeat(5000)],
];

const raw = async (...args) => {
  const { code, stdout, stderr } = await database.sqlpp(["run", "-f", "raw", "--null", "NULL", ...args], {
    env: { TZ: "America/New_York" },
  });
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return stdout;
};

test.each(VALUES)("%s prints exactly, from a literal and from a parameter", async (type, text) => {
  const literal = text.startsWith("0x") ? text : `N'${text}'`;
  // Babelfish describes a bare parameter as varchar or as scale 7, whatever was declared.
  const parameter = IS_BABELFISH ? `CAST(@v AS ${type})` : "@v";
  const sql = `SELECT CAST(${literal} AS ${type}); SELECT ${parameter}; SELECT CAST(NULL AS ${type})`;
  expect(await raw("-Q", sql, "-p", `v:${type}=${text}`)).toBe(`${text}\n${text}\nNULL\n`);
});

test("a sql_variant prints as its base type", async () => {
  const bases = ["CAST(1.50 AS decimal(5,2))", "CAST('2007-05-08' AS date)", "CAST(N'林' AS nvarchar(5))"];
  expect(await raw("-Q", bases.map((base) => `SELECT CAST(${base} AS sql_variant)`).join(";"))).toBe(
    "1.50\n2007-05-08\n林\n",
  );
});

test("FOR JSON comes out whole", async () => {
  const long = "x".repeat(3000);
  expect(JSON.parse(await raw("-Q", `SELECT N'${long}' AS a, N'${long}' AS b FOR JSON PATH`))).toEqual([
    { a: long, b: long },
  ]);
});

test("columns of one name stay apart", async () => {
  const { stdout } = await database.sqlpp(["run", "-f", "jsonl", "-Q", "SELECT 1 AS Id, 2 AS Id, 3 AS [__proto__]"]);
  expect(stdout).toMatch(/^\{"Id": ?1, ?"Id_2": ?2, ?"__proto__": ?3\}\n$/);
});
