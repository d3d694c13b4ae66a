// Every value travels as TDS bytes through the real driver.
import fc from "fast-check";
import { connect, formatTable } from "sqlpp";
import { describe, expect, onTestFinished, test } from "vitest";
import { sqlpp } from "../support/command.js";
import { result, scripted } from "../support/scripted.js";

/** Each is sent from its spelling, and must come back as it. */
const SPELLINGS = [
  ["bit", "1", "0"],
  ["tinyint", "0", "255"],
  ["smallint", "-32768", "32767"],
  ["int", "-2147483648", "2147483647"],
  ["bigint", "-9223372036854775808", "9223372036854775807", "9007199254740993", "-1"],
  ["decimal(38,10)", "1234567890123456789012345678.0123456789", "-0.0000000001", "0.0000000000"],
  ["decimal(38,0)", "99999999999999999999999999999999999999", "-99999999999999999999999999999999999999"],
  ["decimal(38,38)", "0.99999999999999999999999999999999999999"],
  ["decimal(38,18)", "2363.000000000000000000"],
  ["decimal(18,2)", "9999999999999999.99", "0.50"],
  ["numeric(5,3)", "-12.000"],
  ["money", "-922337203685477.5808", "922337203685477.5807", "900719925474.0993", "-0.0001", "0.0000"],
  ["smallmoney", "-214748.3648", "214748.3647"],
  ["float", "0.1", "1.7976931348623157e+308", "5e-324", "-2.5"],
  ["real", "0.1", "3.4028235e+38", "16777216", "1e-45"],
  ["date", "2007-05-08", "0001-01-01", "0099-12-31", "9999-12-31", "2000-02-29"],
  ["smalldatetime", "2007-05-08 12:35:00", "1900-01-01 00:00:00", "2079-06-06 23:59:00"],
  ["datetime", "2007-05-08 12:35:29.123", "1753-01-01 00:00:00.000", "9999-12-31 23:59:59.997"],
  ["time(0)", "12:35:29"],
  ["time(7)", "23:59:59.9999999", "00:00:00.0000001"],
  ["datetime2(7)", "2007-05-08 12:35:29.1234567", "2024-03-10 02:30:00.0000000"],
  ["datetime2(2)", "0001-01-01 00:00:00.10"],
  ["datetimeoffset(7)", "2007-05-08 12:35:29.1234567 +12:15", "2007-12-31 23:00:00.0000000 -00:30"],
  ["datetimeoffset(0)", "9999-12-31 23:59:59 +14:00", "0001-01-01 00:00:00 -14:00"],
  ["uniqueidentifier", "6F9619FF-8B86-D011-B42D-00C04FC964FF"],
  ["varbinary(10)", "0x00AB", "0x"],
  ["varbinary(max)", `0x${"0F".repeat(20_000)}`],
  ["binary(8)", "0x00000000000007D1"],
  ["image", "0xCAFE"],
  ["hierarchyid", "0x5AC0"],
  ["geography", "0xE6100000010C000000000000F03F0000000000000040", "0xE610"],
  ["geometry", "0x00000000010C000000000000F03F0000000000000040"],
  ["varchar(20)", "café €", "plain"],
  ["varchar(20,cp1251)", "Привет"],
  ["varchar(20,cp932)", "日本語"],
  ["varchar(20,utf8)", "naïve 😀"],
  ["char(4)", "a  b"],
  ["text", "café"],
  ["nvarchar(20)", "林 😀"],
  ["nvarchar(max)", "😀é".repeat(9000)],
  ["ntext", "林"],
  ["xml", "<a>é</a>"],
];

const spelled = (recordset) => formatTable(recordset, { format: "raw", nullText: "NULL" }).split("\n");

/** Gives a function that sends values of a type through one session. */
async function roundTrip(options) {
  let response;
  const server = await scripted(() => response, options);
  const session = await connect(server.connectionString);
  onTestFinished(() => session.close());
  return async (type, values) => {
    response = result(
      { v: type },
      values.map((value) => [value]),
    );
    return spelled(await session.batch("SELECT v"));
  };
}

describe.each([
  ["in large packets", {}],
  ["in 512-byte packets over TLS", { tls: true, packetSize: 512 }],
])("%s", (_, options) => {
  test.each(SPELLINGS)("%s keeps its spelling", async (type, ...values) => {
    expect(await (await roundTrip(options))(type, [...values, null])).toEqual([...values, "NULL"]);
  });
});

test("a sql_variant is spelled as its base type", async () => {
  const variants = SPELLINGS.filter(([type]) => !/max|text|image|xml|hier|geo/.test(type)).map((one) =>
    one.slice(0, 2),
  );
  expect(await (await roundTrip())("sql_variant", [...variants, null])).toEqual([
    ...variants.map(([, value]) => value),
    "NULL",
  ]);
});

// The command has its own bundled copy of the driver, so this fails if the hook stops firing in that copy.
test.each(["UTC", "America/New_York", "Pacific/Chatham"])("the command prints every digit in %s", async (TZ) => {
  const columns = { d: "decimal(38,10)", m: "money", o: "datetimeoffset(7)", gap: "datetime2(3)" };
  const row = [
    "1234567890123456789012345678.0123456789",
    "-922337203685477.5808",
    "2007-05-08 12:35:29.1234567 +12:15",
    "2024-03-10 02:30:00.120",
  ];
  const server = await scripted(() => result(columns, [row]), { tls: true });
  const { stdout, code } = await sqlpp(["run", "-Q", "SELECT 1"], { env: { ...server.env, TZ, LANG: "de_DE.UTF-8" } });
  expect(stdout.split("\n")[2]).toBe(row.join(" "));
  expect(code).toBe(0);
});

describe("properties", () => {
  const pad = (number, length = 2) => `${number}`.padStart(length, "0");

  function decimalText(units, scale) {
    const digits = pad(units < 0n ? -units : units, scale + 1);
    return `${units < 0n ? "-" : ""}${scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`}`;
  }

  const decimals = fc.integer({ min: 1, max: 38 }).chain((precision) => {
    const most = 10n ** BigInt(precision) - 1n;
    return fc
      .tuple(fc.integer({ min: 0, max: precision }), fc.bigInt({ min: -most, max: most }))
      .map(([scale, units]) => [`decimal(${precision},${scale})`, decimalText(units, scale)]);
  });
  const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
  const moments = fc
    .tuple(
      fc.date({ min: new Date("0001-01-02T00:00:00Z"), max: new Date("9999-12-30T00:00:00Z"), noInvalidDate: true }),
      fc.nat(9_999_999),
      fc.nat(7),
      fc.option(fc.integer({ min: -840, max: 840 })),
    )
    .map(([date, fraction, scale, offset]) => {
      const text =
        date.toISOString().slice(0, 19).replace("T", " ") + `.${pad(fraction, 7)}`.slice(0, scale && scale + 1);
      if (offset === null) return [`datetime2(${scale})`, text];
      const minutes = Math.abs(offset);
      const zone = `${offset < 0 ? "-" : "+"}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
      return [`datetimeoffset(${scale})`, `${text} ${zone}`];
    });

  test.each([
    ["decimals", decimals],
    ["bigints", int64.map((units) => ["bigint", `${units}`])],
    ["money amounts", int64.map((units) => ["money", decimalText(units, 4)])],
    ["dates and times", moments],
    ["GUIDs", fc.uuid().map((guid) => ["uniqueidentifier", guid.toUpperCase()])],
  ])("%s keep every digit", async (_, arbitrary) => {
    const send = await roundTrip();
    await fc.assert(
      fc.asyncProperty(arbitrary, async ([type, text]) => {
        expect(await send(type, [text])).toEqual([text]);
      }),
    );
  });

  test("a real is the shortest text that reads back as the same real", async () => {
    const send = await roundTrip();
    await fc.assert(
      fc.asyncProperty(fc.float({ noNaN: true, noDefaultInfinity: true }), async (value) => {
        const [text] = await send("real", [value]);
        expect(Math.fround(Number(text))).toBe(value);
        const digits = text.replace(/e.*|[-.]/g, "").replace(/^0+|0+$/g, "").length;
        if (digits > 1) expect(Math.fround(Number(value.toPrecision(digits - 1)))).not.toBe(value);
      }),
    );
  });

  test("a float reads back as the same float", async () => {
    const send = await roundTrip();
    await fc.assert(
      fc.asyncProperty(fc.double({ noNaN: true, noDefaultInfinity: true }), async (value) => {
        expect(Number((await send("float", [value]))[0])).toBe(value);
      }),
    );
  });
});
