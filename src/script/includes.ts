import { existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, normalize, parse, sep } from "node:path";
import { INCLUDE_LIMIT } from "./limits.js";
import { ScriptError } from "./script-error.js";
import type { Place } from "./steps.js";

/** A file that is being read. */
export interface OpenFile {
  readonly name: string;
  /** Unset for text that is not a file. */
  readonly realPath: string | undefined;
}

export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** Scripts written on Windows are careless of case. A name is matched without it only if one entry fits. */
function findIgnoringCase(path: string): string | undefined {
  const { root } = parse(path);
  let found = root || ".";
  for (const part of normalize(path).slice(root.length).split(sep)) {
    if (existsSync(join(found, part))) {
      found = join(found, part);
      continue;
    }
    let fitting: string[] = [];
    try {
      fitting = readdirSync(found).filter((entry) => entry.toLowerCase() === part.toLowerCase());
    } catch {
      // Not a folder that can be listed, so nothing in it fits.
    }
    if (fitting.length !== 1) return undefined;
    found = join(found, fitting[0] as string);
  }
  return found;
}

/** Finds the file for `:r`: beside the including file, then in the working directory. `chain` ends with the includer. */
export function findInclude(
  written: string,
  chain: readonly OpenFile[],
  place: Place,
  onTried: (path: string) => void,
): string {
  const path = written.replaceAll("\\", "/");
  const including = chain.at(-1);
  const beside = including?.realPath && !isAbsolute(path) ? [join(dirname(including.name), path)] : [];
  const candidates = [...new Set([...beside, normalize(path)])];
  const found =
    candidates.find((one) => existsSync(one)) ?? candidates.map(findIgnoringCase).find((one) => one !== undefined);
  if (found === undefined) {
    candidates.forEach(onTried);
    throw new ScriptError(place, `the included file was not found. Looked for ${candidates.join(" and ")}.`);
  }
  const names = [...chain.map((file) => file.name), found].join(" -> ");
  const realPath = realPathOf(found);
  if (realPath && chain.some((file) => file.realPath === realPath))
    throw new ScriptError(place, `these files include each other in a cycle: ${names}.`);
  if (chain.length > INCLUDE_LIMIT)
    throw new ScriptError(place, `includes are nested deeper than the limit of ${INCLUDE_LIMIT}: ${names}.`);
  return found;
}
