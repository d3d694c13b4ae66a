// Spells values straight from their TDS bytes, so that no digit passes through a double or a Date.
import { iconv } from "../../input/iconv.js";
import { spellBytes, spellFloat, spellReal, spellScaled } from "../../table/spelling/numbers.js";
import { DAYS_TO_1900, spellDate, spellDateTime, spellDateTimeOffset, spellTime } from "../../table/spelling/times.js";

export type Spell = (bytes: Buffer, at: number, length: number) => string;

/** Above this high word, a 64-bit integer no longer fits a double. */
const SAFE_HIGH = 2 ** 21;

function int64(high: number, low: number): string {
  return high < SAFE_HIGH && high > -SAFE_HIGH ? `${high * 2 ** 32 + low}` : `${(BigInt(high) << 32n) + BigInt(low)}`;
}

export const integer: Spell = (bytes, at, length) => {
  if (length === 4) return `${bytes.readInt32LE(at)}`;
  if (length === 8) return int64(bytes.readInt32LE(at + 4), bytes.readUInt32LE(at));
  return `${length === 1 ? bytes[at] : bytes.readInt16LE(at)}`;
};

export const bit: Spell = (bytes, at) => (bytes[at] === 0 ? "0" : "1");

export const float: Spell = (bytes, at, length) =>
  length === 4 ? spellReal(bytes.readFloatLE(at)) : spellFloat(bytes.readDoubleLE(at));

export const money: Spell = (bytes, at, length) => {
  // money is the one type that sends its high word first.
  const units = length === 4 ? `${bytes.readInt32LE(at)}` : int64(bytes.readInt32LE(at), bytes.readUInt32LE(at + 4));
  const negative = units.startsWith("-");
  return spellScaled(negative ? units.slice(1) : units, 4, negative);
};

export function decimal(scale: number): Spell {
  return (bytes, at, length) => {
    let last = at + length - 1;
    while (last > at && bytes[last] === 0) last--;
    let magnitude: number | bigint = 0;
    if (last - at <= 6) {
      for (; last > at; last--) magnitude = magnitude * 256 + (bytes[last] as number);
    } else {
      for (magnitude = 0n; last > at; last--) magnitude = (magnitude << 8n) | BigInt(bytes[last] as number);
    }
    return spellScaled(`${magnitude}`, scale, bytes[at] === 0);
  };
}

export const date: Spell = (bytes, at) => spellDate(bytes.readUIntLE(at, 3));

export const datetime: Spell = (bytes, at, length) => {
  if (length === 4) return spellDateTime(DAYS_TO_1900 + bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2) * 60, 0);
  // The time counts three-hundredths of a second.
  return spellDateTime(DAYS_TO_1900 + bytes.readInt32LE(at), Math.round((bytes.readUInt32LE(at + 4) * 10) / 3), 3);
};

export function time(scale: number): Spell {
  return (bytes, at, length) => spellTime(bytes.readUIntLE(at, length), scale);
}

export function datetime2(scale: number): Spell {
  return (bytes, at, length) =>
    spellDateTime(bytes.readUIntLE(at + length - 3, 3), bytes.readUIntLE(at, length - 3), scale);
}

export function datetimeoffset(scale: number): Spell {
  return (bytes, at, length) => {
    const days = bytes.readUIntLE(at + length - 5, 3);
    return spellDateTimeOffset(days, bytes.readUIntLE(at, length - 5), scale, bytes.readInt16LE(at + length - 2));
  };
}

/** Where each byte's two digits go. The first three groups are little-endian. */
const GUID_PLACES: readonly number[] = [6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34];
const HEX_DIGITS = Buffer.from("0123456789ABCDEF");
const guidText = Buffer.alloc(36, "-");

export const guid: Spell = (bytes, at) => {
  for (let index = 0; index < 16; index++) {
    const byte = bytes[at + index] as number;
    const place = GUID_PLACES[index] as number;
    guidText[place] = HEX_DIGITS[byte >> 4] as number;
    guidText[place + 1] = HEX_DIGITS[byte & 15] as number;
  }
  return guidText.toString("latin1");
};

export const binary: Spell = (bytes, at, length) => spellBytes(bytes, at, at + length);

export const utf16: Spell = (bytes, at, length) => bytes.toString("utf16le", at, at + length);

/** char, varchar and text. Every code page that SQL Server has agrees with ASCII. */
export function codePaged(codePage: string): Spell {
  if (codePage === "utf-8") return (bytes, at, length) => bytes.toString("utf8", at, at + length);
  // Windows-1252 differs from Latin-1 only in 0x80 to 0x9f.
  const highestUnusual = codePage === "CP1252" ? 0x9f : 0xff;
  return (bytes, at, length) => {
    const end = at + length;
    let index = at;
    while (index < end && ((bytes[index] as number) < 0x80 || (bytes[index] as number) > highestUnusual)) index++;
    if (index === end) return bytes.toString("latin1", at, end);
    const text = iconv().decode(bytes.subarray(at, end), codePage);
    // Windows reads a byte that its code page leaves unassigned as the control character of that number.
    return text.length === length
      ? text.replace(/\ufffd/g, (_, offset: number) => String.fromCharCode(bytes[at + offset] as number))
      : text;
  };
}
