export { type Connection, connect, type QueryResult } from "./connection/connect.js";
export type { ParameterValue } from "./connection/parameters/from-user.js";
export { type ErrorCode, SqlppError } from "./errors.js";
export type { ServerMessage } from "./events.js";
export { SqlError } from "./session.js";
export type { FormatName, TableOptions } from "./table/options.js";
export { formatTable, printTable, type TableInput } from "./table/print-table.js";
export type { Recordset, ResultColumn, ResultValue } from "./table/result-objects.js";
