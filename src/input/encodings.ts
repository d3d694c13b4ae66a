import { SqlppError } from "../errors.js";
import { iconv } from "./iconv.js";

/** How much of the start of an input decides whether it is UTF-16, or not text at all. */
export const HEAD_BYTES = 1024;

// Longest first: the UTF-32 mark begins with the UTF-16 one.
const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const BINARY_FILES: readonly (readonly [hex: string, what: string])[] = [
  ["504b0304", "a zip archive (as a .dacpac or .xlsx is)"],
  ["1f8b", "a gzip archive"],
  ["255044462d", "a PDF"],
  ["53514c69746520666f726d6174203300", "a SQLite database"],
];

const UNICODE_NAMES: Readonly<Record<string, string>> = {
  utf8: "utf-8",
  65001: "utf-8",
  utf16: "utf-16le",
  utf16le: "utf-16le",
  ucs2: "utf-16le",
  unicode: "utf-16le",
  1200: "utf-16le",
  utf16be: "utf-16be",
  1201: "utf-16be",
};

/** Checks a name or code page number that the user gave. */
export function encodingNamed(name: string): string {
  const plain = name.toLowerCase().replace(/[^a-z\d]/g, "");
  if (Object.hasOwn(UNICODE_NAMES, plain)) return UNICODE_NAMES[plain] as string;
  if (!["hex", "base64"].includes(plain) && iconv().encodingExists(name)) return name;
  throw new SqlppError("USAGE", `'${name}' is not a known encoding. Try utf-8, utf-16le, windows-1250 or shift_jis.`);
}

function matchStart(head: Buffer, table: typeof MARKS): string | undefined {
  const start = head.toString("hex", 0, 16);
  return table.find(([hex]) => start.startsWith(hex))?.[1];
}

export function markedEncoding(head: Buffer): string | undefined {
  return matchStart(head, MARKS);
}

function isControl(code: number): boolean {
  return code < 9 || (code > 13 && code < 26);
}

/** UTF-16 with no mark shows as zero bytes on one side of its ASCII characters. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  const pairs = head.length >> 1;
  for (const encoding of ["utf-16le", "utf-16be"]) {
    let ascii = 0;
    let controls = 0;
    for (let pair = 0; pair < pairs; pair++) {
      const unit = encoding === "utf-16le" ? head.readUInt16LE(pair * 2) : head.readUInt16BE(pair * 2);
      if (isControl(unit)) controls++;
      else if (unit < 128) ascii++;
    }
    if (ascii > pairs / 2 && controls <= pairs / 100) return encoding;
    // Text that is mostly CJK still has ASCII spaces and line ends.
    const text = new TextDecoder(encoding).decode(head);
    if (controls === 0 && ascii >= 4 && ascii > pairs / 20 && /[ \n]/.test(text) && !/\p{Co}/u.test(text))
      return encoding;
  }
  return undefined;
}

/** What a file that is not text seems to be. A stray control character in a string literal is still text. */
export function binaryKind(head: Buffer): string | undefined {
  const controls = head.reduce((count, byte) => count + Number(isControl(byte)), 0);
  return matchStart(head, BINARY_FILES) ?? (controls > 1 && controls > head.length / 50 ? "a binary file" : undefined);
}
