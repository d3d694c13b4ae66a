import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { entryOf, managerChain, writeLog } from "../ef-log.js";
import { here, interleaved, node, scratch, selfTimed, sqlpp } from "../measure.js";
import { growth, memory, speed } from "../verdicts.js";

const analysing = (path, checkReport) => ({
  command: sqlpp("analyse", path, "-f", "json", "--fail-on", "never"),
  memory: true,
  check: (output) => checkReport(JSON.parse(readFileSync(output, "utf8"))),
});

function log(megabytes) {
  const path = scratch(`${megabytes}.log`);
  const written = writeLog(path, megabytes);
  return analysing(path, ({ statements, unreadable, findings }) => {
    deepEqual({ statements, unreadable }, { statements: written, unreadable: 0 });
    ok(written === 1 || findings.some(({ rule }) => rule === "cartesian-explosion"));
    return { statements };
  });
}

function chain(steps) {
  const path = scratch(`chain-${steps}.log`);
  writeFileSync(path, entryOf(managerChain(steps), 1));
  return analysing(path, ({ findings }) =>
    equal(findings.find(({ rule }) => rule === "recursive-include").depth, steps),
  );
}

export async function analysingLogs() {
  const peer = { command: node(here("jobs/node-sql-parser.js")), check: selfTimed };
  const runs = await interleaved(3, { least: log(1e-6), small: log(10), large: log(100), peer });
  const [ours, theirs] = [runs.large, runs.peer].map(({ statements, cpu }) => statements / cpu);
  const joins = await interleaved(3, { least: chain(2), small: chain(2000), large: chain(20_000) });
  const work = "analyse on a 100 MB log";
  return [
    speed(work, "node-sql-parser", ours / theirs, 10, `${ours.toFixed(0)} / ${theirs.toFixed(0)} statements a second`),
    memory(work, runs.large, 200),
    growth(work, runs.large, runs.small, runs.least),
    growth("40,000 joins in one statement", joins.large, joins.small, joins.least),
  ];
}
