// The scripted server, in a process of its own so that its work is not counted.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { startServer } from "../support/tds/server.js";
import { affected, columns, result } from "../support/tds/tokens.js";
import { COLUMNS, DISTINCT_ROWS, distinctRows } from "./rows.js";

const THIS_FILE = fileURLToPath(import.meta.url);
const BLOCK = 1000;

export const largeValue = (megabytes) => "0123456789".repeat(megabytes * 100_000);

async function serve() {
  const { header, row, end } = columns(COLUMNS);
  const encoded = distinctRows(DISTINCT_ROWS).map(row);
  let statements = 0;
  function* respond(sql) {
    const [, count, unit] = /^SELECT (\d+) (ROWS|MEGABYTES)/.exec(sql) ?? [];
    if (unit === "MEGABYTES") yield result({ Value: "varchar(max)" }, [[largeValue(count)]]);
    else if (unit === "ROWS") {
      yield header;
      for (let sent = 0; sent < count; sent += BLOCK) {
        const from = sent % DISTINCT_ROWS;
        yield Buffer.concat(encoded.slice(from, from + Math.min(BLOCK, count - sent)));
      }
      yield end(count);
    } else if (sql.startsWith("COUNT")) {
      yield affected(statements);
      statements = 0;
    } else statements += sql.split("INSERT").length - 1;
    server.requests.length = 0;
  }
  const server = await startServer(respond);
  process.on("disconnect", () => process.exit());
  process.send({ port: server.port, env: server.env });
}

/** It answers `SELECT n ROWS` and `SELECT n MEGABYTES`. `COUNT` tells how many INSERTs it has been sent since the last. */
export async function benchServer() {
  const child = fork(THIS_FILE);
  const [address] = await once(child, "message");
  return { ...address, close: () => child.disconnect() };
}

if (process.argv[1] === THIS_FILE) await serve();
