// EF Core console logs of any size, made of the statements that real EF Core generated for the fixtures.
import { closeSync, openSync, readFileSync, writeSync } from "node:fs";

const RECORDED = JSON.parse(readFileSync(new URL("../fixtures/captures/efcore/shapes.json", import.meta.url), "utf8"))
  .flatMap(({ statements }) => statements)
  .map((sql) => sql.replace(/^DECLARE .*\n+/gm, ""));

/** A large application has this many copies of the model, each with table names of its own. */
const MODELS = 50;
export const SHAPES = RECORDED.length * MODELS;

export function statementAt(n) {
  const shape = (n * 7919) % SHAPES;
  const model = Math.floor(shape / RECORDED.length);
  return RECORDED[shape % RECORDED.length].replace(/(FROM|JOIN) \[/g, `$1 [M${model}`);
}

export const entryOf = (sql, n) =>
  `info: Microsoft.EntityFrameworkCore.Database.Command[20101]
      Executed DbCommand (${n % 40}ms) [Parameters=[@id='${n}'], CommandType='Text', CommandTimeout='30']
${sql.replace(/^/gm, "      ")}
`;

const REQUEST = `info: Microsoft.AspNetCore.Hosting.Diagnostics[1]
      Request starting HTTP/1.1 GET http://localhost:5000/people - - -
`;

/** Writes `pieceAt(0)`, `pieceAt(1)` and so on, up to a size. Gives how many it wrote. */
export function writeUpTo(path, megabytes, pieceAt, ending = "") {
  const file = openSync(path, "w");
  let count = 0;
  for (let size = 0; size < megabytes * 1e6; count++) size += writeSync(file, pieceAt(count));
  writeSync(file, ending);
  closeSync(file);
  return count;
}

export const writeLog = (path, megabytes) =>
  writeUpTo(path, megabytes, (n) => (n % 5 === 0 ? REQUEST : "") + entryOf(statementAt(n), n));

/** A chain of managers with a collection at each step, which is two joins a step. */
export function managerChain(steps) {
  const joins = Array.from(
    { length: steps },
    (_, n) => `LEFT JOIN [People] AS [p${n + 1}] ON [p${n}].[ManagerId] = [p${n + 1}].[Id]
LEFT JOIN [PersonGroups] AS [g${n}] ON [p${n}].[Id] = [g${n}].[PersonId]`,
  );
  return `SELECT [p0].[Id]\nFROM [People] AS [p0]\n${joins.join("\n")}`;
}
