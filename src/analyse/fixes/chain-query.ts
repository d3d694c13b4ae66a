import type { Joined } from "../joins/tree.js";
import { distinct, sqlName, sqlTable } from "../phrases.js";

/** SQL Server's own limit when a query sets none. It also ends a cycle in the data. */
const MOST_LEVELS = 100;

/** Whether every row leads to one row, or is led to by one: a hierarchy, and not a web. */
export function isHierarchy(cycle: readonly Joined[]): boolean {
  const kinds = cycle.filter(({ link }) => !link.sameEntity).map(({ link }) => link.cardinality === "one");
  return kinds.every((isOne) => isOne === kinds[0]);
}

/** A recursive CTE that follows `cycle` from one row. It keeps to what both SQL Server and SQLite take. */
export function chainQuery(cycle: readonly Joined[], depth: number): { lines: string[]; parameters: string[] } {
  const { link: first } = cycle[0] as Joined;
  const last = cycle.at(-1) as Joined;
  const key = last.link.cardinality === "one" ? last.link.columns : first.parentColumns;
  const carried = distinct([...key, ...first.parentColumns]).map(sqlName);
  const parameters = key.map((_, index) => (key.length === 1 ? "@id" : `@id${index + 1}`));
  const level = carried.some((column) => /^\[depth\]$/i.test(column)) ? "ChainDepth" : "Depth";
  const name = cycle.some(({ table }) => /^chain$/i.test(table.name)) ? "WholeChain" : "Chain";
  const table = sqlTable(last.table);
  const aliasAt = (index: number): string => (index < 0 ? "c" : index === cycle.length - 1 ? "t" : `t${index + 1}`);
  const joins = cycle.map(({ table: joined, link }, index) => {
    const on = link.columns.map(
      (column, at) =>
        `${aliasAt(index)}.${sqlName(column)} = ${aliasAt(index - 1)}.${sqlName(link.parentColumns[at] ?? "")}`,
    );
    return `  JOIN ${sqlTable(joined)} AS ${aliasAt(index)} ON ${on.join(" AND ")}`;
  });
  const columns = carried.map((column) => `t.${column}`).join(", ");
  const keyEquals = (other: (column: string, index: number) => string): string =>
    key.map((column, index) => `t.${sqlName(column)} = ${other(sqlName(column), index)}`).join(" AND ");
  // In a web the paths multiply at each level, so it goes no further than the query did.
  const hierarchy = isHierarchy(cycle);
  const reached = hierarchy
    ? `${name} AS c`
    : `(SELECT ${key.map(sqlName).join(", ")}, MIN(${level}) AS ${level} FROM ${name} GROUP BY ${key.map(sqlName).join(", ")}) AS c`;
  const lines = [
    `WITH ${name} AS (`,
    `  SELECT ${columns}, 0 AS ${level} FROM ${table} AS t WHERE ${keyEquals((_, index) => parameters[index] ?? "")}`,
    "  UNION ALL",
    `  SELECT ${columns}, c.${level} + 1 FROM ${name} AS c`,
    ...joins,
    `  WHERE c.${level} < ${hierarchy ? MOST_LEVELS : Math.min(depth, MOST_LEVELS)}`,
    ")",
    `SELECT t.* FROM ${reached} JOIN ${table} AS t ON ${keyEquals((column) => `c.${column}`)} ORDER BY c.${level};`,
  ];
  return { lines, parameters };
}
