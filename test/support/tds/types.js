// Encodes values as [MS-TDS] 2.2.5 lays them out. It shares no code with the decoder that it is there to check.
import iconv from "iconv-lite";
import { counted, countedText, integer, join, utf16 } from "./bytes.js";

export const COLLATIONS = {
  cp1252: Buffer.from("0904d00034", "hex"),
  cp1251: Buffer.from("1904d00000", "hex"),
  cp932: Buffer.from("1104d00000", "hex"),
  utf8: Buffer.from("0904d02400", "hex"),
};

function units(text, scale) {
  const [whole, fraction = ""] = `${text}`.split(".");
  return BigInt(whole + fraction.padEnd(scale, "0"));
}

const daysBetween = (from, to) => (Date.parse(`${to}T00:00:00Z`) - Date.parse(`${from}T00:00:00Z`)) / 86_400_000;

function ticks(clock, scale) {
  const [hours, minutes, seconds] = clock.split(":");
  return BigInt(hours * 3600 + minutes * 60) * 10n ** BigInt(scale) + units(seconds, scale);
}

const timeSize = (scale) => [3, 3, 3, 4, 4, 5, 5, 5][scale];

function moment(text, scale) {
  const [date, clock, offset] = text.split(" ");
  const minutes = offset ? (offset[0] === "-" ? -1 : 1) * (offset.slice(1, 3) * 60 + Number(offset.slice(4))) : 0;
  const perSecond = 10n ** BigInt(scale);
  const perDay = 86_400n * perSecond;
  const utc = BigInt(daysBetween("0001-01-01", date)) * perDay + ticks(clock, scale) - BigInt(minutes * 60) * perSecond;
  return join(integer(utc % perDay, timeSize(scale)), integer(utc / perDay, 3), offset ? integer(minutes, 2) : []);
}

function since1900(text, size, perMs) {
  const [date, clock] = text.split(" ");
  return join(
    integer(daysBetween("1900-01-01", date), size),
    integer(Math.round(Number(ticks(clock, 3)) * perMs), size),
  );
}

function guid(text) {
  const groups = text.split("-").map((group) => Buffer.from(group, "hex"));
  return join(groups.map((group, index) => (index < 3 ? group.reverse() : group)));
}

const hex = (text) => Buffer.from(text.slice(2), "hex");

const afterByte = (bytes) => counted(1, bytes ?? Buffer.alloc(0));
const afterShort = (bytes) => (bytes ? counted(2, bytes) : integer(-1, 2));
const afterPointer = (bytes) => (bytes ? join(16, Buffer.alloc(24), counted(4, bytes)) : Buffer.of(0));

function inChunks(bytes) {
  if (!bytes) return integer(-1, 8);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += 8000) chunks.push(counted(4, bytes.subarray(at, at + 8000)));
  return join(integer(bytes.length, 8), chunks, integer(0, 4));
}

/** `variant` is the type's id and properties inside a sql_variant. */
const small = (id, fixedId, size, bytes) => () => ({
  info: join(id, size),
  variant: [fixedId],
  frame: afterByte,
  bytes,
});
const scaled =
  (id, bytes) =>
  (scale = 7) => ({
    info: join(id, scale),
    variant: [id, scale],
    frame: afterByte,
    bytes: (text) => bytes(text, scale),
  });

const decimal =
  (id) =>
  (precision, scale = 0) => {
    const size = precision <= 9 ? 4 : precision <= 19 ? 8 : precision <= 28 ? 12 : 16;
    const bytes = (text) => join(text[0] === "-" ? 0 : 1, integer(units(text.replace("-", ""), scale), size));
    return { info: join(id, size + 1, precision, scale), variant: [id, precision, scale], frame: afterByte, bytes };
  };

const string =
  (id, encode) =>
  (length = 100, codePage = "cp1252") => {
    const collation = encode === hex ? [] : COLLATIONS[codePage];
    const size = integer(length === "max" ? -1 : length * (encode === utf16 ? 2 : 1), 2);
    return {
      info: join(id, size, collation),
      variant: [id, ...collation, ...size],
      frame: length === "max" ? inChunks : afterShort,
      bytes: encode ?? ((text) => iconv.encode(text, codePage)),
    };
  };

const legacy = (id, collation, bytes) => () => ({
  info: join(id, integer(2 ** 31 - 1, 4), collation, 1, countedText(2, "t")),
  frame: afterPointer,
  bytes,
});

const clr = (name) => () => ({
  info: join(0xf0, integer(-1, 2), ...["db", "sys", name].map((part) => countedText(1, part)), countedText(2, name)),
  frame: inChunks,
  bytes: hex,
});

const TYPES = {
  bit: small(0x68, 0x32, 1, (value) => integer(value, 1)),
  tinyint: small(0x26, 0x30, 1, (value) => integer(value, 1)),
  smallint: small(0x26, 0x34, 2, (value) => integer(value, 2)),
  int: small(0x26, 0x38, 4, (value) => integer(value, 4)),
  bigint: small(0x26, 0x7f, 8, (value) => integer(value, 8)),
  real: small(0x6d, 0x3b, 4, (value) => Buffer.from(Float32Array.of(Number(value)).buffer)),
  float: small(0x6d, 0x3e, 8, (value) => Buffer.from(Float64Array.of(Number(value)).buffer)),
  smallmoney: small(0x6e, 0x7a, 4, (text) => integer(units(text, 4), 4)),
  money: small(0x6e, 0x3c, 8, (text) => join(integer(units(text, 4) >> 32n, 4), integer(units(text, 4), 4))),
  smalldatetime: small(0x6f, 0x3a, 4, (text) => since1900(text, 2, 1 / 60_000)),
  datetime: small(0x6f, 0x3d, 8, (text) => since1900(text, 4, 0.3)),
  uniqueidentifier: small(0x24, 0x24, 16, guid),
  decimal: decimal(0x6a),
  numeric: decimal(0x6c),
  date: () => ({
    info: join(0x28),
    variant: [0x28],
    frame: afterByte,
    bytes: (text) => integer(daysBetween("0001-01-01", text), 3),
  }),
  time: scaled(0x29, (text, scale) => integer(ticks(text, scale), timeSize(scale))),
  datetime2: scaled(0x2a, moment),
  datetimeoffset: scaled(0x2b, moment),
  varchar: string(0xa7),
  char: string(0xaf),
  nvarchar: string(0xe7, utf16),
  nchar: string(0xef, utf16),
  varbinary: string(0xa5, hex),
  binary: string(0xad, hex),
  text: legacy(0x23, COLLATIONS.cp1252, (text) => iconv.encode(text, "cp1252")),
  ntext: legacy(0x63, COLLATIONS.cp1252, utf16),
  image: legacy(0x22, [], hex),
  xml: () => ({ info: join(0xf1, 0), frame: inChunks, bytes: utf16 }),
  hierarchyid: clr("hierarchyid"),
  geography: clr("geography"),
  geometry: clr("geometry"),
  /** Its values are `[type, value]`. */
  sql_variant: () => ({
    info: join(0x62, integer(8016, 4)),
    frame: (bytes) => counted(4, bytes ?? Buffer.alloc(0)),
    bytes([declaration, value]) {
      const base = sqlType(declaration);
      const [id, ...properties] = base.variant;
      return join(id, properties.length, properties, base.bytes(value));
    },
  }),
};

/** A type as T-SQL declares it. A code page may follow a length, as in `varchar(10,cp1251)`. */
export function sqlType(declaration) {
  const [name, ...sizes] = declaration.split(/[(,)]/).filter(Boolean);
  const type = TYPES[name](...sizes.map((size) => (/^\d+$/.test(size) ? Number(size) : size)));
  return { ...type, encode: (value) => type.frame(value === null ? null : type.bytes(value)) };
}
