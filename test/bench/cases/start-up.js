import { equal, match } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { here, interleaved, node, sqlpp } from "../measure.js";
import { cost } from "../verdicts.js";
import { printing } from "./fetching.js";

const says = (pattern) => (path) => match(readFileSync(path, "utf8"), pattern);

export async function startUp(server) {
  const { bare, query, help, analyse } = await interleaved(31, {
    bare: { command: node("-e", "0"), check: (path) => equal(readFileSync(path).length, 0) },
    query: { ...printing(server, "text", 1000), memory: false },
    help: { command: sqlpp("--help"), check: says(/^Usage: sqlpp/) },
    analyse: { command: sqlpp("analyse", here("../../queries/ef.log")), code: 1, check: says(/recursive-include/) },
  });
  return [
    cost("A 1,000-row query", "node -e 0", query, bare, 4.5),
    cost("--help", "node -e 0", help, bare, 2),
    cost("analyse on a small log", "node -e 0", analyse, bare, 2),
  ];
}
