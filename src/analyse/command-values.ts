import type { CapturedCommand } from "./capture/command.js";
import type { Outline } from "./joins/outline.js";

const DECLARED = /(@[\w\u00c0-\uffff]+)(?:[^@=']{0,80}=)\s*(N?'(?:[^']|'')*'|NULL\b|-?\.?\d[\w.]*)?/gi;
/** A log shortens long bytes and lists, so two that read alike may differ. */
const SHORTENED = /\.\.\.\W{0,2}$/;

function knownValues(
  { parameters, sql }: CapturedCommand,
  outlines: readonly Outline[],
): Map<string, string | undefined> {
  const known = new Map(
    parameters.map(({ name, value }) => [
      `@${name.toLowerCase()}`,
      value && SHORTENED.test(value.slice(-5)) ? undefined : value,
    ]),
  );
  for (const { kind, start, end } of outlines) {
    if (kind !== "declare") continue;
    for (const [, name = "", value] of sql.slice(start, Math.min(end, start + 100_000)).matchAll(DECLARED))
      known.set(name.toLowerCase(), value);
  }
  return known;
}

/** Gives what a literal or parameter of the command stood for, or undefined if the log does not say. */
export function valuesOf(
  command: CapturedCommand,
  outlines: readonly Outline[],
): (written: string) => string | undefined {
  let known: Map<string, string | undefined> | undefined;
  return (written) => {
    if (written === "?") return undefined;
    const name = written.startsWith("-@") ? written.slice(1) : written;
    if (!name.startsWith("@")) return written;
    known ??= knownValues(command, outlines);
    return known.get(name.toLowerCase());
  };
}
