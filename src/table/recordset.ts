// Finds the columns and cells in whatever was passed to printTable.
import { SqlppError } from "../errors.js";
import type { Cell, Column, Row, SessionEvent, ValueKind } from "../events.js";
import { originalCell } from "./result-objects.js";
import { cellOf, kindOfType, kindOfValue } from "./spelling/js-values.js";

type Source = Readonly<Record<string | number, unknown>>;

/** A column as `mssql` or our own `connect` describes it. */
interface Described {
  readonly name?: string;
  readonly key?: string;
  readonly index?: number;
  readonly type?: string | { readonly declaration?: string };
  readonly scale?: number;
}

interface Field {
  readonly name: string;
  readonly key: string | number;
  readonly type?: string;
  readonly scale?: number;
  /** Which of the values that `mssql` merged under one name. */
  readonly part?: number;
  /** Its place in a result from `connect`. */
  readonly ownIndex?: number;
}

const BLOCK_ROWS = 500;

function read(row: Source, { key, part }: Field): unknown {
  const value = row[key];
  // A row that lacks a key named `constructor` or `__proto__` still inherits one.
  if (typeof value === "function" || key === "__proto__") return Object.hasOwn(row, key) ? value : undefined;
  return part !== undefined && Array.isArray(value) ? value[part] : value;
}

function fieldOf(described: Described, key: string | number): Field {
  const type = typeof described.type === "string" ? described.type : described.type?.declaration;
  return { name: described.name ?? `${key}`, key, type: type?.toLowerCase(), scale: described.scale };
}

/** Where the values lie in an array that `mssql` merged. A name such as `constructor` starts with an inherited function. */
function partsOf(value: unknown): number[] {
  return Array.isArray(value) ? [...value.keys()].filter((part) => typeof value[part] !== "function") : [];
}

/** In object mode `mssql` merges same-named columns into an array, and describes only the last of them. */
function unmerge(columns: Readonly<Record<string, Described>>, first: Source | undefined): Field[] {
  const entries = Object.entries(columns).sort(([, a], [, b]) => (a.index ?? 0) - (b.index ?? 0));
  const earlier = entries.flatMap(([key]): Field[] =>
    partsOf(first?.[key])
      .slice(0, -1)
      .map((part) => ({ name: key, key, part })),
  );
  // Each merged column leaves a gap in the indexes. Without such gaps, an array is the caller's own value.
  const gaps = (entries.at(-1)?.[1].index ?? 0) + 1 - entries.length;
  if (earlier.length !== gaps) return entries.map(([key, described]) => fieldOf(described, key));
  const fields: Field[] = [];
  for (const [key, described] of entries) {
    fields.push(...earlier.splice(0, (described.index ?? 0) - fields.length));
    fields.push({ ...fieldOf(described, key), part: partsOf(first?.[key]).at(-1) });
  }
  return fields;
}

function describedFields(columns: unknown, rows: readonly Source[]): Field[] {
  if (typeof columns !== "object" || columns === null) return [];
  if (!Array.isArray(columns)) return unmerge(columns as Record<string, Described>, rows[0]);
  return columns.map((column: Described | string, index) => {
    const positional = rows[0] === undefined || Array.isArray(rows[0]) || index in rows[0];
    if (typeof column === "string") return { name: column, key: positional ? index : column };
    if (column.key !== undefined) return { ...fieldOf(column, column.key), ownIndex: index };
    return fieldOf(column, positional ? index : (column.name ?? index));
  });
}

/** The described columns, then every other key of any row, in the order first seen. */
function fieldsOf(rows: readonly Source[], columns: unknown): Field[] {
  const fields = describedFields(columns, rows);
  const known = new Set(fields.map((field) => `${field.key}`));
  let previous: string[] = [];
  for (const row of rows) {
    const keys = Object.keys(row);
    if (keys.length === previous.length && keys.every((key, index) => key === previous[index])) continue;
    previous = keys;
    for (const key of keys.filter((name) => !known.has(name))) {
      known.add(key);
      fields.push({ name: Array.isArray(row) ? "" : key, key });
    }
  }
  return fields;
}

/** Without a SQL type, a column has the kind that its values agree on. */
function kindOfField(field: Field, rows: readonly Source[]): ValueKind {
  if (field.type !== undefined) return kindOfType(field.type);
  let agreed: ValueKind | undefined;
  for (const row of rows) {
    const value = read(row, field);
    if (value === null || value === undefined) continue;
    const kind = kindOfValue(value, undefined);
    agreed ??= kind;
    if (kind === "text" || (kind !== agreed && ![kind, agreed].every((one) => one === "number" || one === "exact")))
      return "text";
  }
  return agreed ?? "text";
}

function rowOf(source: Source, fields: readonly Field[], columns: readonly Column[]): Row {
  const row: Cell[] = new Array(fields.length);
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index] as Field;
    const column = columns[index] as Column;
    const value = read(source, field);
    const own =
      field.ownIndex !== undefined && typeof value === "string"
        ? originalCell(source, field.ownIndex, value, column)
        : undefined;
    row[index] = own ?? cellOf(value, column);
  }
  return row;
}

function* recordsetEvents(rows: readonly Source[], described: unknown): Generator<SessionEvent> {
  const fields = fieldsOf(rows, described);
  if (fields.length === 0) return;
  const columns = fields.map((field) => ({
    name: field.name,
    kind: kindOfField(field, rows),
    type: field.type,
    scale: field.scale,
  }));
  yield { type: "columns", columns };
  for (let from = 0; from < rows.length; from += BLOCK_ROWS) {
    yield { type: "rows", rows: rows.slice(from, from + BLOCK_ROWS).map((row) => rowOf(row, fields, columns)) };
  }
  yield { type: "end" };
}

function describe(value: unknown): string {
  if (value instanceof Promise) return "a promise: await it first";
  if (value === undefined) return "undefined. A statement that returns no result set has no recordset";
  return value === null ? "null" : `a value of type ${typeof value}`;
}

function checked(recordset: unknown): readonly Source[] {
  if (!Array.isArray(recordset)) {
    throw new SqlppError(
      "USAGE",
      `Expected a recordset, a query result or an array of objects, but got ${describe(recordset)}.`,
    );
  }
  const odd = recordset.findIndex((row) => typeof row !== "object" || row === null);
  if (odd >= 0)
    throw new SqlppError(
      "USAGE",
      `Each row must be an object or an array, but row ${odd} is ${recordset[odd] === null ? "null" : `of type ${typeof recordset[odd]}`}.`,
    );
  return recordset;
}

export function* eventsOf(input: unknown): Generator<SessionEvent> {
  const result = (Array.isArray(input) ? {} : (input ?? {})) as {
    recordsets?: unknown;
    recordset?: unknown;
    columns?: unknown[];
  };
  // `result.recordsets` may also be passed by itself.
  const isList =
    Array.isArray(input) && input.length > 0 && input.every((one) => Array.isArray(one) && "columns" in one);
  const recordsets = isList
    ? input
    : Array.isArray(result.recordsets)
      ? result.recordsets
      : [result.recordset ?? input];
  for (const [index, recordset] of recordsets.map(checked).entries()) {
    yield* recordsetEvents(recordset, (recordset as { columns?: unknown }).columns ?? result.columns?.[index]);
  }
}
