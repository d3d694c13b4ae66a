import { readdirSync, readFileSync } from "node:fs";
import { CaptureReader } from "../../../src/analyse/capture/capture-reader.js";
import { codeTokens } from "../../../src/tsql/tokens.js";

const CAPTURES = new URL("../../fixtures/captures/", import.meta.url);

export const FIXTURES = readdirSync(CAPTURES, { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => /\/.*\.(log|txt|xml|sqlplan)$/.test(name))
  .sort();

export const fixture = (name) => readFileSync(new URL(name, CAPTURES), "utf8");

/** The commands in a capture that arrives in these pieces. */
export function read(...pieces) {
  const reader = new CaptureReader();
  return [...pieces.flatMap((piece) => reader.write(piece)), ...reader.end()];
}

export const sqlIn = (text) => read(text).map(({ sql }) => sql);

/** A statement apart from its layout and a closing semicolon. */
export const spelling = (sql) =>
  Array.from(codeTokens(sql), ({ text }) => text)
    .join(" ")
    .replace(/ ;$/, "");

export const lines = (...parts) => `${parts.join("\n")}\n`;

/** EF Core's message, without its SQL. */
export const message = (opening = "Executed DbCommand (5ms)", parameters = "") =>
  `${opening} [Parameters=[${parameters}], CommandType='Text', CommandTimeout='30']`;
