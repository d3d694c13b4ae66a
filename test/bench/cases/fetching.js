import { equal } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { PASSWORD } from "../../support/tds/server.js";
import { here, interleaved, node, sqlpp } from "../measure.js";
import { printedAs } from "../rows.js";
import { cost, growth, memory } from "../verdicts.js";

export const printing = (server, format, count) => ({
  command: sqlpp("run", "-Q", `SELECT ${count} ROWS`, "-f", format),
  env: server.env,
  memory: true,
  check: printedAs(format, count),
});

const MILLION = 1_000_000;

const tsql = ({ port }) => ({
  command: ["tsql", "-H", "127.0.0.1", "-p", `${port}`, "-U", "tester", "-P", PASSWORD, "-o", "fhq"],
  env: { TDSVER: "7.4", LC_ALL: "C.UTF-8" },
  input: `SELECT ${MILLION} ROWS\ngo\n`,
  check: (path) => equal(readFileSync(path, "latin1").match(/\tSKU-/g).length, MILLION),
});

export async function fetching(server) {
  const hasTsql = !spawnSync("tsql", ["-C"]).error;
  if (!hasTsql) console.error("FreeTDS's tsql is not installed, so that comparison is left out.");
  const runs = await interleaved(5, {
    mssql: {
      command: node(here("jobs/mssql-discarding.cjs"), `SELECT ${MILLION} ROWS`),
      env: server.env,
      check: (path) => equal(Number(readFileSync(path, "utf8")), MILLION),
    },
    csv: printing(server, "csv", MILLION),
    text: printing(server, "text", MILLION),
    ...(hasTsql && { tsql: tsql(server) }),
  });
  return [
    ["csv", 1, 150],
    ["text", 1.3, 250],
  ].flatMap(([format, most, megabytes]) => {
    const work = `1,000,000 rows to ${format}`;
    return [
      cost(work, "mssql discarding them", runs[format], runs.mssql, most),
      memory(work, runs[format], megabytes),
      ...(hasTsql ? [cost(work, "FreeTDS tsql", runs[format], runs.tsql)] : []),
    ];
  });
}

export async function moreRows(server) {
  const lines = [];
  for (const [format, count] of [
    ["box", 100_000],
    ["csv", MILLION],
    ["text", MILLION],
  ]) {
    const [least, small, large] = [1, count / 10, count].map((rows) => printing(server, format, rows));
    const runs = await interleaved(3, { least, small, large });
    lines.push(growth(`${count.toLocaleString("en-US")} rows to ${format}`, runs.large, runs.small, runs.least));
  }
  return lines;
}
