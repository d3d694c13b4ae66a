import fc from "fast-check";
import { expect, test } from "vitest";
import { splitLines } from "../../src/input/lines.js";
import { Scanner } from "../../src/tsql/scanner.js";
import { bracket, codeTokens, unquote } from "../../src/tsql/tokens.js";

function scan(text, options) {
  const scanner = new Scanner(text, options);
  const tokens = [];
  for (let kind = scanner.next(); kind; kind = scanner.next())
    tokens.push([kind, text.slice(scanner.start, scanner.end)]);
  return { tokens, unclosed: scanner.unclosed };
}

test.each([
  ["N'it''s -- text'", "string"],
  ["'ends in \\'", "string"],
  ["[a]]b']", "quoted-name"],
  ['"a""b"', "quoted-name"],
  ["/* a /* b */ ' */", "block-comment"],
  ["-- it's /*", "line-comment"],
  ["#tëmp$1", "word"],
  ["@@ROWCOUNT", "variable"],
  ["1.5e-3", "number"],
  ["0xFF", "number"],
  [" \t\u00a0\r\n", "space"],
])("%j is one %s", (text, kind) => {
  expect(scan(text)).toEqual({ tokens: [[kind, text]], unclosed: undefined });
});

test("code tokens leave out comments and carry a key to match on", () => {
  expect([...codeTokens("select /* x */ [from], 'a'")].map((token) => token.key)).toEqual(["SELECT", "", ",", ""]);
});

const pieces = [
  "'",
  "N'",
  '"',
  "[",
  "]",
  "`",
  "--",
  "/*",
  "*/",
  "/",
  "*",
  "\n",
  "\r",
  " ",
  "GO",
  "@",
  "1",
  ".",
  "e",
  "0x",
];
const sql = fc.string({
  unit: fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: "binary", maxLength: 2 })),
  maxLength: 60,
  size: "max",
});

test("fuzz: tokens cover any text, and scanning it line by line classes each character alike", () => {
  const kinds = (tokens) => tokens.flatMap(([kind, text]) => Array(text.length).fill(kind));
  fc.assert(
    fc.property(sql, fc.boolean(), (text, backticks) => {
      const whole = scan(text, { backticks });
      expect(whole.tokens.map(([, piece]) => piece).join("")).toBe(text);
      expect(whole.tokens.every(([, piece]) => piece !== "")).toBe(true);
      let resume;
      const byLine = splitLines(text).flatMap((line) => {
        const { tokens, unclosed } = scan(line, { resume, backticks });
        resume = unclosed;
        return tokens;
      });
      expect(kinds(byLine)).toEqual(kinds(whole.tokens));
      expect(resume).toEqual(whole.unclosed);
    }),
  );
});

test("any name survives brackets as one token", () => {
  fc.assert(
    fc.property(sql, (name) => {
      expect([...codeTokens(bracket(name))].map((token) => unquote(token.text))).toEqual([name]);
    }),
  );
});
