import { equal, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { writeUpTo } from "../ef-log.js";
import { interleaved, measure, scratch, sqlpp } from "../measure.js";
import { largeValue } from "../server.js";
import { growth, memory } from "../verdicts.js";
import { printing } from "./fetching.js";

const INSERTS = 20;

/** A script of small batches, as SSMS writes a table's data. */
function script(server, megabytes) {
  const path = scratch(`${megabytes}.sql`);
  const batch = (n) =>
    `${`INSERT [dbo].[Notes] ([Id], [Body]) VALUES (${n}, N'It''s a note, and go is in it.')\r\n`.repeat(INSERTS)}GO\r\n`;
  const batches = writeUpTo(path, megabytes, batch, "COUNT");
  return {
    command: sqlpp("run", path),
    env: server.env,
    memory: true,
    check: (output) => equal(readFileSync(output, "utf8").replace(/\D/g, ""), `${batches * INSERTS}`),
  };
}

export async function scripts(server) {
  const runs = await interleaved(3, {
    least: script(server, 1e-6),
    small: script(server, 5),
    large: script(server, 50),
  });
  return [
    growth("A 50 MB script", runs.large, runs.small, runs.least),
    memory("A 500 MB script", await measure(script(server, 500)), 200),
  ];
}

export async function largeResults(server) {
  const value = largeValue(100);
  const oneValue = {
    command: sqlpp("run", "-Q", "SELECT 100 MEGABYTES"),
    env: server.env,
    memory: true,
    check: (path) =>
      ok(readFileSync(path, "latin1") === `Value\n${"-".repeat(value.length)}\n${value}\n\n(1 row affected)\n`),
  };
  const slowlyRead = { ...printing(server, "csv", 1_000_000), through: "(sleep 10; cat)" };
  return [
    memory("10,000,000 rows to text", await measure(printing(server, "text", 10_000_000)), 250),
    memory("1,000,000 rows to a stalled reader", await measure(slowlyRead), 150),
    memory("One 100 MB value to text", await measure(oneValue)),
  ];
}
