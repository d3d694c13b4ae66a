import type { CapturedParameter } from "../command.js";

/** Parameters logged as a JSON object, or as an array whose first value is the parameter `prefix` + `first`. */
export function jsonParameters(text: string, first: number, prefix = ""): CapturedParameter[] {
  try {
    const values: unknown = JSON.parse(text);
    if (typeof values !== "object" || values === null) return [];
    return Object.entries(values).map(([key, value], index) => ({
      name: Array.isArray(values) ? `${prefix}${first + index}` : key,
      value: spell(value),
    }));
  } catch {
    // The list was cut off, so the values are not known.
    return [];
  }
}

function spell(logged: unknown): string {
  // TypeORM wraps a value with its SQL Server type.
  const value = typeof logged === "object" && logged !== null && "value" in logged ? logged.value : logged;
  return value === null ? "NULL" : typeof value === "string" ? value : JSON.stringify(value);
}
