import type { Draft } from "../command.js";
import type { Log } from "../format.js";
import type { Ledger, Running } from "../ledger.js";
import { countLineEnds, type TextBuffer } from "../text-buffer.js";

const SQL_EVENT = /^(?:sql|sp|rpc)[:_]?(batch|stmt|statement)?_?(starting|completed)$/i;
const FIELD = /<(Column|data|action) (?:id="\d{1,9}" )?name="(\w{1,60})"[^<>]{0,200}(?<!\/)>/g;
const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
const HOUSEKEEPING = /^exec sp_(?:reset_connection|unprepare)\b/i;

interface Field {
  readonly xml: string;
  readonly start: number;
}

/** Records one event of Profiler or Extended Events, if it ran SQL. */
export function recordEvent(tag: string, event: TextBuffer, line: number, { ledger, surroundings }: Log): void {
  const kind = SQL_EVENT.exec(/ name="([^"]*)"/.exec(tag)?.[1] ?? "");
  if (!kind) return;
  if (event.oversized) {
    ledger.give(ledger.prepare(event.draft(line)));
    return;
  }
  const xml = event.text();
  const fields = fieldsOf(xml);
  const text = (...names: string[]): string | undefined => {
    const field = names.map((name) => fields.get(name)).find((found) => found);
    return field && decode(field.xml);
  };
  const sql = fields.get("TextData") ?? fields.get("statement") ?? fields.get("batch_text") ?? fields.get("sql_text");
  if (!sql) return;
  const command: Draft = { sql: decode(sql.xml), line: line + countLineEnds(xml, sql.start), parameters: [] };
  if (command.sql.trim() === "" || HOUSEKEEPING.test(command.sql)) return;
  if (!sql.xml.includes("\n")) command.onOneLine = true;

  const microseconds = Number.parseInt(text("Duration", "duration") ?? "", 10);
  const loggedAt = surroundings.clock.read(text("StartTime") ?? /timestamp="([^"]*)"/.exec(tag)?.[1] ?? "");
  const session = text("SPID", "session_id");
  const result = text("Error", "result")?.trim();
  if (microseconds >= 0) command.elapsedMs = microseconds / 1000;
  if (loggedAt !== undefined) command.loggedAt = loggedAt;
  if (session) command.stream = `session ${session.trim()}`;
  if (result === "1" || result === "Error") command.outcome = "failed";
  // The server sees a client's time-out and its cancellation alike, as an abort.
  if (result === "2" || result === "Abort") command.outcome = "cancelled";
  ledger.prepare(command);

  if (kind[2]?.toLowerCase() === "starting") ledger.announce(command, "starting");
  else recordCompleted(command, /^st/i.test(kind[1] ?? ""), ledger);
}

/** A trace may show one query starting and completing, as a statement and again as its batch. */
function recordCompleted(command: Draft, isStatement: boolean, ledger: Ledger): void {
  const isPart = ({ kind, command: { stream, sql } }: Running): boolean =>
    stream === command.stream &&
    (isStatement ? kind === "starting" && sql === command.sql : /^sta/.test(kind) && command.sql.includes(sql));
  for (let part = ledger.find(isPart); part; part = ledger.find(isPart)) ledger.settle(part, command);
  if (isStatement) ledger.announce(command, "statement");
  else ledger.give(command);
}

function fieldsOf(xml: string): Map<string, Field> {
  const fields = new Map<string, Field>();
  FIELD.lastIndex = 0;
  for (let match = FIELD.exec(xml); match; match = FIELD.exec(xml)) {
    const [, element = "", name = ""] = match;
    const close = xml.indexOf(`</${element}>`, FIELD.lastIndex);
    let start = FIELD.lastIndex;
    let content = xml.slice(start, close < 0 ? undefined : close);
    FIELD.lastIndex = start + content.length;
    if (element !== "Column") {
      const value = content.indexOf("<value>");
      if (value < 0) continue;
      const end = content.lastIndexOf("</value>");
      start += value + "<value>".length;
      content = content.slice(value + "<value>".length, end < 0 ? undefined : end);
    }
    fields.set(name, { xml: content, start });
  }
  return fields;
}

function decode(xml: string): string {
  return xml.replace(
    /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)|&(?:#(\d{1,7}|x[\da-fA-F]{1,6})|(\w{2,4}));/g,
    (match, data: string | undefined, code: string | undefined, name: string | undefined) => {
      if (code === undefined) return data ?? ENTITIES[name ?? ""] ?? match;
      const point = Number(`0${code}`);
      return point <= 0x10ffff ? String.fromCodePoint(point) : match;
    },
  );
}
