// Times node-sql-parser on those statements of a sample that it can read. The first pass finds them, and warms it up.
import parsers from "node-sql-parser/build/transactsql.js";
import { statementAt } from "../ef-log.js";

const parser = new parsers.Parser();
const parses = (sql) => {
  try {
    return Boolean(parser.astify(sql, { database: "transactsql" }));
  } catch {
    return false;
  }
};

const readable = Array.from({ length: 1000 }, (_, n) => statementAt(n)).filter(parses);
const before = process.cpuUsage();
const statements = readable.filter(parses).length;
const { user, system } = process.cpuUsage(before);
if (statements === 0) throw new Error("node-sql-parser read nothing.");
console.log(JSON.stringify({ cpu: (user + system) / 1e6, statements }));
