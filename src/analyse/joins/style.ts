import type { Source, Statement } from "./syntax.js";

/** The ORM whose habits a statement shows. It comes from the SQL alone, so that the log's format changes no finding. */
export type Style = "efcore" | "ef6" | "sequelize" | "typeorm" | undefined;

/** EF Core names a table by its first letter, and a number if that is taken. */
function hasEfCoreAlias({ table, alias = "", formal, saysOuter }: Source): boolean {
  return formal === true && !saysOuter && alias.replace(/\d+$/, "") === table?.name.charAt(0).toLowerCase();
}

export function styleOf({ selects }: Statement): Style {
  const tables = selects.flatMap(({ sources }) => sources.filter(({ stored }) => stored));
  const items = selects.flatMap((select) => select.items);
  const aliases = tables.map(({ alias = "" }) => alias);
  if (tables.length === 0) return undefined;
  if (aliases.every((alias) => /^Extent\d+$/.test(alias))) return "ef6";
  const isShortened = items.some(({ kind, column }) => kind === "star" && column);
  if (tables.every(hasEfCoreAlias) && !isShortened) return "efcore";
  const spellsPath = items.some(({ name, column }) => column && name?.toLowerCase().startsWith(`${column.owner}.`));
  if (spellsPath || aliases.some((alias) => alias.includes("->"))) return "sequelize";
  const prefixes = items.some(
    ({ name, column }) => name?.toLowerCase() === `${column?.owner}_${column?.name}`.toLowerCase(),
  );
  return prefixes && tables.every(({ formal }) => !formal) && aliases.some((alias) => alias.length > 3)
    ? "typeorm"
    : undefined;
}
