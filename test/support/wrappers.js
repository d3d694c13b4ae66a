// Each wrapper gives the log that one execution of `sql` leaves, among unrelated lines. Where test/fixtures/captures
// has a recording of the format, the wrapper follows it.

const CATEGORY = "Microsoft.EntityFrameworkCore.Database.Command";
const DETAILS = "[Parameters=[], CommandType='Text', CommandTimeout='30']";
const EXECUTED = `Executed DbCommand (5ms) ${DETAILS}`;
const TEMPLATE =
  "Executed DbCommand ({elapsed}ms) [Parameters=[{parameters}], CommandType='{commandType}', " +
  "CommandTimeout='{commandTimeout}']{newLine}{commandText}";
const TIME = "2025-03-09T10:00:01.1234567Z";

const lines = (...parts) => `${parts.join("\n")}\n`;
const eachLine = (text, change) => lines(...text.replace(/\n$/, "").split("\n").map(change));
const indent = (text) => text.replace(/^/gm, "      ");
const oneLine = (sql) => sql.replace(/^--.*\n/gm, "").replace(/\s*\n\s*/g, " ");
const xml = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const executeSql = (sql) => `exec sp_executesql N'${sql.replaceAll("'", "''")}',N'@unused int',@unused=7`;
const state = (sql) => ({ elapsed: "5", parameters: "", commandType: "Text", newLine: "\n", commandText: sql });

const efConsole = (sql) =>
  lines(
    "info: Microsoft.Hosting.Lifetime[14]",
    "      Now listening on: http://localhost:5000",
    `info: ${CATEGORY}[20101]`,
    indent(`${EXECUTED}\n${sql}`),
    "info: Microsoft.Hosting.Lifetime[0]",
    "      Application is shutting down...",
  );

const jsonConsole = (sql) => ({
  EventId: 20101,
  LogLevel: "Information",
  Category: CATEGORY,
  Message: `${EXECUTED}\n${sql}`,
  State: { ...state(sql), "{OriginalFormat}": TEMPLATE },
});

const logTo = (event) => `03/09/2025 10:00:01.123 RelationalEventId.${event} (${CATEGORY}) `;

export const WRAPPERS = {
  bare: (sql) => lines(sql),
  "bare, among prose": (sql) => lines("Update available: 2.0.1", "Select an option:", "", sql, "", "Done in 3 s."),
  "Markdown fence": (sql) => lines("This query is slow:", "```sql", sql, "```", "Any ideas?"),
  "quoted reply": (sql) => eachLine(efConsole(sql), (line) => `> ${line}`),
  "Markdown escapes": (sql) => lines(sql.replace(/[[\]]/g, "\\$&")),
  "EF Core console": efConsole,
  "EF Core console, CRLF": (sql) => efConsole(sql).replaceAll("\n", "\r\n"),
  "EF Core console, from a web page": (sql) => efConsole(sql).replaceAll("  ", "\u00a0 "),
  "EF Core console, colour": (sql) => efConsole(sql).replace(/^info/gm, "\x1b[40m\x1b[32minfo\x1b[39m\x1b[22m\x1b[49m"),
  "EF Core console, Debug level": (sql) =>
    lines(`dbug: ${CATEGORY}[20100]`, indent(`Executing DbCommand ${DETAILS}\n${sql}`)) + efConsole(sql),
  "EF Core console, scopes": (sql) =>
    lines(
      `10:00:01 info: ${CATEGORY}[20101]`,
      "      => SpanId:a1, TraceId:b2, ParentId:0 => ConnectionId:0HN1 => RequestPath:/people RequestId:0HN1:01",
      indent(`${EXECUTED}\n${sql}`),
    ),
  "EF Core console, single line": (sql) => lines(`info: ${CATEGORY}[20101] ${EXECUTED} ${sql.replaceAll("\n", " ")}`),
  LogTo: (sql) => lines(`info: ${logTo("CommandExecuted[20101]")}`, indent(`${EXECUTED}\n${sql}`)),
  "LogTo, no header": (sql) => lines(EXECUTED, sql, "Closing data reader to 'People' on server 'db'."),
  "LogTo, single line": (sql) =>
    lines(`info: ${logTo("CommandExecuted[20101]")}-> ${EXECUTED}${sql.replaceAll("\n", "")}`),
  "Serilog text": (sql) => lines("[10:00:00 INF] Starting", `[10:00:01 INF] ${EXECUTED}`, sql, "[10:00:02 INF] Done"),
  "Serilog file": (sql) =>
    lines(`2025-03-09 10:00:01.123 +00:00 [INF] ${EXECUTED}`, sql, "2025-03-09 10:00:02.000 +00:00 [INF] Done"),
  "Serilog quoted": (sql) =>
    lines(
      `[10:00:01 INF] Executed DbCommand ("5"ms) [Parameters=[""], CommandType='Text', CommandTimeout='30']"\\n"` +
        JSON.stringify(sql),
    ),
  "Serilog quoted, with real line ends": (sql) =>
    lines(`[10:00:01 INF] Executed DbCommand ("5"ms) ${DETAILS}"`, `""${sql.replaceAll('"', '\\"')}"`),
  "Serilog with properties": (sql) => lines(`[10:00:01 INF] ${EXECUTED}`, `${sql} {"SourceContext": "${CATEGORY}"}`),
  NLog: (sql) => lines(`2025-03-09 10:00:01.1234|INFO|${CATEGORY}|${EXECUTED}`, sql),
  "Visual Studio output": (sql) => lines(`${CATEGORY}: Information: ${EXECUTED}`, sql, "The thread 0x4 has exited."),
  "CSV export": (sql) => lines("time,message,level", `"10:00:01","${EXECUTED}\n${sql.replaceAll('"', '""')}",1`),
  logfmt: (sql) => lines(`level=info msg=${JSON.stringify(`${EXECUTED}\n${sql}`)} logger=ef`),
  "JSON, message only": (sql) => lines(JSON.stringify({ level: "info", message: `${EXECUTED}\n${sql}` })),
  "JSON export, a record a line of the log": (sql) =>
    lines(
      JSON.stringify(
        {
          events: efConsole(sql)
            .split("\n")
            .map((message) => ({ message })),
        },
        null,
        2,
      ),
    ),
  "OpenTelemetry span": (sql) =>
    lines(JSON.stringify({ spans: [{ attributes: [{ key: "db.query.text", value: { stringValue: sql } }] }] })),
  "Serilog compact JSON": (sql) => lines(JSON.stringify({ "@t": TIME, "@mt": TEMPLATE, ...state(sql) })),
  "Serilog JSON": (sql) =>
    lines(JSON.stringify({ Timestamp: TIME, Level: "Information", MessageTemplate: TEMPLATE, Properties: state(sql) })),
  "JSON console": (sql) => lines(JSON.stringify(jsonConsole(sql)).replaceAll("'", "\\u0027")),
  "JSON console, indented": (sql) => lines(JSON.stringify(jsonConsole(sql), null, 2)),
  ToQueryString: (sql) => lines("DECLARE @unused int = 7;", "", sql),
  TagWith: (sql) => efConsole(`-- People page\n-- File: /src/People.cs:12\n\n${sql}`),
  EF6: (sql) =>
    lines(
      "Opened connection at 09/03/2025 10:00:01 +00:00",
      sql,
      "-- Executing at 09/03/2025 10:00:01 +00:00",
      "-- Completed in 5 ms with result: SqlDataReader",
      "",
      "Closed connection at 09/03/2025 10:00:01 +00:00",
    ),
  sp_executesql: (sql) => lines("exec sp_reset_connection", "go", executeSql(sql), "go"),
  "plan cache": (sql) => lines(`(@unused int)${sql}`),
  "Profiler XML": (sql) =>
    lines(
      '<?xml version="1.0" encoding="utf-16"?>',
      "<TraceData>",
      "  <Events>",
      '    <Event id="10" name="RPC:Completed">',
      `      <Column id="1" name="TextData">${xml(executeSql(sql))}</Column>`,
      '      <Column id="12" name="SPID">61</Column>',
      "    </Event>",
      "  </Events>",
      "</TraceData>",
    ),
  "Extended Events XML": (sql) =>
    lines(
      `<RingBufferTarget truncated="0"><event name="sql_batch_completed" package="sqlserver" timestamp="${TIME}">` +
        '<data name="duration"><type name="uint64" package="package0"/><value>5000</value></data>' +
        `<data name="batch_text"><value>${xml(sql)}</value></data></event></RingBufferTarget>`,
    ),
  MiniProfiler: (sql) =>
    lines(
      JSON.stringify({
        Id: "0c7e0d4e",
        Root: { CustomTimings: { sql: [{ CommandString: sql, ExecuteType: "Reader", DurationMilliseconds: 5 }] } },
      }),
    ),
  NHibernate: (sql) => lines(`NHibernate: ${oneLine(sql)};@p0 = 7 [Type: Int32 (0:0:0)]`),
  "NHibernate, formatted": (sql) =>
    lines("NHibernate: ", `${sql};`.replace(/^/gm, "    "), "    @p0 = 7 [Type: Int32 (0:0:0)]"),
  Sequelize: (sql) => lines(`Executing (default): ${oneLine(sql).replace(/;?$/, ";")}`),
  TypeORM: (sql) => lines(`query: ${oneLine(sql)} -- PARAMETERS: [7]`),
  Prisma: (sql) => lines(`prisma:query ${oneLine(sql)}`),
  "Docker Compose": (sql) => eachLine(efConsole(sql), (line) => `api-1  | ${line}\ndb-1   | Recovery is complete.`),
  "docker logs -t": (sql) => eachLine(efConsole(sql), (line) => `${TIME} ${line}`),
  "Docker json-file": (sql) =>
    eachLine(efConsole(sql), (line) => JSON.stringify({ log: `${line}\n`, stream: "stdout", time: TIME })),
  "kubectl logs --prefix": (sql) => eachLine(efConsole(sql), (line) => `[pod/api-7d9f/api] ${line}`),
  journalctl: (sql) => eachLine(efConsole(sql), (line) => `Mar 09 10:00:01 web dotnet[812]: ${line}`),
  "another prefix on every line": (sql) => eachLine(efConsole(sql), (line) => `api-7d9f api ${line}`),
  CRI: (sql) =>
    eachLine(efConsole(sql), (line) => `${TIME} stdout P ${line.slice(0, 20)}\n${TIME} stdout F ${line.slice(20)}`),
};
