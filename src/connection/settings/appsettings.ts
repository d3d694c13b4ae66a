import { existsSync } from "node:fs";
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { SqlppError } from "../../errors.js";
import { readWholeFile } from "../../input/files.js";
import { splitLines } from "../../input/lines.js";

export interface NamedString {
  readonly name: string;
  readonly value: string;
  /** The file or variable that it came from. */
  readonly source: string;
}

type Environment = Readonly<Record<string, string | undefined>>;

function stringsIn(path: string, onNotice: (notice: string) => void): NamedString[] {
  const text = readWholeFile(path, { onNotice });
  const errors: ParseError[] = [];
  const root: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors[0]) {
    const line = splitLines(`${text.slice(0, errors[0].offset)} `).length;
    throw new SqlppError(
      "SETTINGS",
      `${path}:${line}: this is not valid JSON (${printParseErrorCode(errors[0].error)}). Mend the file.`,
    );
  }
  // .NET ignores case in keys, and takes "A:B" for B inside A.
  const flat = Object.entries(root ?? {}).flatMap(([key, value]): [string, unknown][] =>
    typeof value === "object" && value !== null
      ? Object.entries(value).map(([inner, one]) => [`${key}:${inner}`, one])
      : [[key, value]],
  );
  return named(flat, () => path);
}

function named(entries: readonly (readonly [string, unknown])[], sourceOf: (key: string) => string): NamedString[] {
  return entries.flatMap(([key, value]) => {
    const name = /^ConnectionStrings(?::|__)(.+)$/i.exec(key)?.[1];
    return name && (typeof value === "string" || value === null)
      ? [{ name, value: value ?? "", source: sourceOf(key) }]
      : [];
  });
}

/** Finds a connection string as a .NET application would: the file, its environment's overlay, then the environment. */
export function readAppsettings(
  path: string,
  name: string | undefined,
  env: Environment,
  onNotice: (notice: string) => void,
): NamedString {
  const environment = env.ASPNETCORE_ENVIRONMENT || env.DOTNET_ENVIRONMENT;
  const overlay = path.replace(/(\.json)?$/i, (extension) => `.${environment || "Production"}${extension}`);
  const found = [...stringsIn(path, onNotice), ...(existsSync(overlay) ? stringsIn(overlay, onNotice) : [])];
  const byName = new Map(found.map((one) => [one.name.toLowerCase(), one]));
  for (const one of named(Object.entries(env), (key) => key)) byName.set(one.name.toLowerCase(), one);

  const names = [...byName.values()].map((one) => one.name).join(", ");
  if (byName.size === 0) {
    throw new SqlppError(
      "SETTINGS",
      `${path} has no ConnectionStrings. If they are in an overlay file, set ASPNETCORE_ENVIRONMENT to its name.`,
    );
  }
  if (name === undefined && byName.size > 1) {
    throw new SqlppError("SETTINGS", `${path} has several connection strings. Choose one with --name: ${names}.`);
  }
  const chosen = name === undefined ? [...byName.values()][0] : byName.get(name.toLowerCase());
  if (!chosen) throw new SqlppError("SETTINGS", `${path} has no connection string named ${name}. It has: ${names}.`);
  // The user named one file, and the server may be a very different one from what that file says.
  if (chosen.source !== path) onNotice(`Using the connection string ${chosen.name} from ${chosen.source}.`);
  return chosen;
}
