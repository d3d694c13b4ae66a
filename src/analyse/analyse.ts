import { SqlppError } from "../errors.js";
import { Analyser } from "./analyser.js";
import { CaptureReader } from "./capture/capture-reader.js";
import type { Report } from "./finding.js";
import { type AnalyseOptions, settingsFrom } from "./options.js";

/** Commands are taken a piece at a time, so that a large log is never held twice. */
const PIECE = 1 << 16;

export function noSql(name: string): SqlppError {
  return new SqlppError(
    "INPUT",
    `No SQL was found in ${name}, so nothing was analysed. Turn on the ORM's logging of commands, and capture again.`,
  );
}

export function analyseAll(text: string, options: AnalyseOptions): Analyser {
  if (typeof text !== "string")
    throw new SqlppError("USAGE", 'analyse takes the text of a log as a string, as from readFileSync(path, "utf8").');
  const analyser = new Analyser(settingsFrom(options));
  const reader = new CaptureReader();
  analyser.open(options.file ?? "input");
  for (let at = text.startsWith("\ufeff") ? 1 : 0; at < text.length; at += PIECE)
    for (const command of reader.write(text.slice(at, at + PIECE))) analyser.add(command);
  for (const command of reader.end()) analyser.add(command);
  if (analyser.statements === 0) throw noSql(options.file ?? "the text");
  return analyser;
}

/**
 * Finds recursive includes, join explosions and N+1 in a log or in bare SQL. It never connects.
 * Text with no SQL in it throws a SqlppError with the code INPUT, so that an empty log cannot pass for a clean one.
 *
 * @example
 * const { findings } = analyse(readFileSync("ef.log", "utf8"), { ignore: ["slow-query"] });
 */
export function analyse(text: string, options: AnalyseOptions = {}): Report {
  return analyseAll(text, options).report();
}
