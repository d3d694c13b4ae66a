import { here, interleaved, node, selfTimed } from "../measure.js";
import { speed } from "../verdicts.js";

export async function library() {
  const job = (way) => [
    way,
    { command: node("--expose-gc", here("jobs/print-table.js"), way, "100000"), check: selfTimed },
  ];
  const { printTable, ...peers } = await interleaved(
    5,
    Object.fromEntries(["printTable", "text-table", "console.table"].map(job)),
  );
  return Object.entries(peers).map(([peer, { cpu }]) =>
    speed(
      "printTable, 100,000 rows",
      peer,
      cpu / printTable.cpu,
      2.5,
      `${printTable.cpu.toFixed(2)} s / ${cpu.toFixed(2)} s`,
    ),
  );
}
