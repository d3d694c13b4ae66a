import { SqlppError } from "../errors.js";
import type { TableName } from "./joins/syntax.js";
import { TokenList } from "./joins/token-list.js";
import { hasName, type JoinNode, sameName } from "./joins/tree.js";
import type { DatabaseKeys, TableKeys } from "./keys.js";

interface OneToOne {
  readonly text: string;
  readonly schema: string | undefined;
  readonly table: string;
  readonly column: string;
  used: boolean;
}

const MOST_MISSING = 1000;
/** No catalog of user tables has these, so their absence is no news. */
const NOT_IN_CATALOG = /^(?:#|sys\.|information_schema\.)/i;

function quotedParts(text: string): string[] {
  const list = new TokenList(text);
  const [parts, end] = list.path(0);
  return end === list.tokens.length ? parts : [];
}

function readOneToOne(text: string): OneToOne {
  const parts = /["[]/.test(text) ? quotedParts(text) : text.split(".");
  const [column, table, schema] = parts.toReversed();
  if (!column || !table || parts.length > 3)
    throw new SqlppError("USAGE", `A one-to-one is named by its foreign key, as Table.Column. "${text}" is not that.`);
  return { text, schema, table, column, used: false };
}

export function displayName({ database, schema, name }: TableName): string {
  return [database, schema, name].filter((part) => part !== undefined).join(".");
}

/** What the catalog and the user say of keys, and what they turned out not to cover. */
export class KnownKeys {
  /** Joined tables that had to be guessed at, although there is a catalog. */
  readonly missing = new Set<string>();
  tablesMet = 0;
  tablesFound = 0;
  readonly #keys: DatabaseKeys | undefined;
  readonly #byName = new Map<string, TableKeys[]>();
  readonly #oneToOnes: readonly OneToOne[];

  constructor(keys: DatabaseKeys | undefined, oneToOne: readonly string[]) {
    this.#keys = keys;
    this.#oneToOnes = oneToOne.map(readOneToOne);
    for (const table of keys?.tables ?? []) {
      const key = table.name.toLowerCase();
      this.#byName.set(key, [...(this.#byName.get(key) ?? []), table]);
    }
  }

  get unusedOneToOnes(): string[] {
    return this.#oneToOnes.filter(({ used }) => !used).map(({ text }) => text);
  }

  find({ database, schema, name }: TableName): TableKeys | undefined {
    if (!this.#keys || (database !== undefined && !sameName(database, this.#keys.database ?? ""))) return undefined;
    const named = this.#byName.get(name.toLowerCase()) ?? [];
    const inSchema = (wanted: string): TableKeys | undefined => {
      const tables = named.filter((table) => sameName(table.schema ?? "dbo", wanted));
      return tables.find((table) => table.name === name) ?? tables[0];
    };
    if (schema !== undefined) return inSchema(schema);
    // The application's login may have another default schema than ours.
    return (
      inSchema(this.#keys.defaultSchema ?? "dbo") ?? inSchema("dbo") ?? (named.length === 1 ? named[0] : undefined)
    );
  }

  tableOf(node: JoinNode): TableKeys | undefined {
    return node.stored ? this.find(node.table) : undefined;
  }

  /** Notes a table that a statement uses. */
  meet(node: JoinNode): void {
    if (node.link) this.isOneToOne(node.link.parent, node.link.parentColumns);
    if (node.link) this.isOneToOne(node, node.link.columns);
    if (!this.#keys || !node.stored) return;
    const name = displayName(node.table);
    if (NOT_IN_CATALOG.test(name)) return;
    const table = this.tableOf(node);
    this.tablesMet++;
    if (table) this.tablesFound++;
    if (this.missing.size >= MOST_MISSING || (!node.link && node.children.length === 0)) return;
    const absent = node.link?.columns.find((column) => table?.columns && !hasName(table.columns, column));
    if (!table) this.missing.add(name);
    else if (absent !== undefined) this.missing.add(`${name}.${absent}`);
  }

  isOneToOne({ table }: JoinNode, columns: readonly string[]): boolean {
    const matches = this.#oneToOnes.filter(
      (one) =>
        sameName(one.table, table.name) &&
        hasName(columns, one.column) &&
        (one.schema === undefined || sameName(one.schema, table.schema ?? one.schema)),
    );
    for (const match of matches) match.used = true;
    return matches.length > 0;
  }

  /** Whether these columns pick at most one row, or undefined if the catalog cannot say. */
  isUnique(node: JoinNode, columns: readonly string[]): boolean | undefined {
    const table = this.tableOf(node);
    if (!table) return undefined;
    if (table.uniqueKeys.some((key) => key.every((column) => hasName(columns, column)))) return true;
    return columns.every((column) => !table.columns || hasName(table.columns, column)) ? false : undefined;
  }

  /** The table, if these columns are one of its foreign keys and no index starts with one of them. */
  lacksIndex(name: TableName, columns: readonly string[]): TableKeys | undefined {
    const table = this.find(name);
    const isForeignKey = table?.foreignKeys?.some(
      (key) => key.length === columns.length && key.every((column) => hasName(columns, column)),
    );
    if (!table?.indexes || !isForeignKey) return undefined;
    return [...table.indexes, ...table.uniqueKeys].some(([first = ""]) => hasName(columns, first)) ? undefined : table;
  }
}
