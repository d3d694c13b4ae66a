import { visible } from "../../table/visible.js";
import { isJoined } from "../joins/tree.js";
import { foreignKeyOf } from "../joins/walks.js";
import type { Entry } from "../ledger.js";
import { foldTree } from "./folded-tree.js";
import { branchNote, summary, type Totals } from "./sentences.js";

/** Anything that Mermaid, Markdown or HTML could take for syntax becomes an entity. */
function label(text: string): string {
  return `"${visible(text).replace(/[^\p{L}\p{N} .,:()-]/gu, (character) => `#${character.codePointAt(0)};`) || " "}"`;
}

function subgraph(entry: Entry, id: string): string[] {
  const { where, rule, verdict } = entry;
  const rows = verdict.root ? foldTree(verdict.root) : [];
  const body = rows.map((row, index) => {
    const { node } = row;
    const box = `${id}n${index}${node ? `[${label(row.label)}]` : `([${label(row.label)}])`}`;
    if (row.parent < 0) return box;
    if (!node || !isJoined(node)) return `${id}n${row.parent} -.-> ${box}`;
    const note = [foreignKeyOf(node).join(", "), branchNote(row, entry)].filter(Boolean).join(": ");
    return `${id}n${row.parent} ${node.link.cardinality === "many" ? "==>" : "-->"}|${label(note)}| ${box}`;
  });
  return [
    `subgraph ${id}[${label(`${where.file}:${where.line} ${verdict.severity} ${rule}`)}]`,
    ...(body.length > 0 ? body : [`${id}n0[${label(verdict.message)}]`]).map((line) => `  ${line}`),
    "end",
  ];
}

/** One flowchart, with a box for each finding. A thick arrow is a collection. */
export function mermaidReport(totals: Totals, entries: readonly Entry[]): string {
  const lines = [
    ...entries.flatMap((entry, index) => subgraph(entry, `f${index + 1}`)),
    `summary[${label(summary(totals, entries))}]`,
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
