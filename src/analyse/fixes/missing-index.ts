import type { Lookup } from "../joins/query-shape.js";
import type { Joined } from "../joins/tree.js";
import type { KnownKeys } from "../known-keys.js";
import { codeBlock, listed, sqlName, sqlTable } from "../phrases.js";

const LONGEST_NAME = 128;

/** The columns by which a join finds its rows. */
export function lookupsOf(nodes: readonly Joined[]): Lookup[] {
  return nodes.filter(({ stored }) => stored).map(({ table, link }) => ({ table, columns: link.columns }));
}

/** Advice for those of the lookups that follow a foreign key with no index, or nothing. */
export function missingIndexes(lookups: readonly Lookup[], keys: KnownKeys): string {
  const statements = new Map<string, string>();
  for (const { table, columns } of lookups) {
    const found = keys.lacksIndex(table, columns);
    if (!found) continue;
    const index = sqlName(["IX", table.name, ...columns].join("_").slice(0, LONGEST_NAME));
    const target = sqlTable({ schema: found.schema ?? "dbo", name: table.name });
    const statement = `CREATE INDEX ${index} ON ${target} (${columns.map(sqlName).join(", ")});`;
    statements.set(statement, `${table.name} (${columns.join(", ")})`);
  }
  if (statements.size === 0) return "";
  const subject = statements.size === 1 ? "foreign key" : "foreign keys";
  const verb = statements.size === 1 ? "has" : "have";
  return `The ${subject} ${listed([...statements.values()])} ${verb} no index:${codeBlock([...statements.keys()])}`;
}
