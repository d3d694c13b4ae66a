// Saved queries are plain .sql files in queries/, so there is no format to outgrow.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, SqlppError } from "../errors.js";
import { readWholeFile } from "../input/files.js";
import { splitLines } from "../input/lines.js";
import { readGoLine } from "../script/go-line.js";
import { undeclaredVariables } from "../tsql/variables.js";
import { didYouMean } from "../words.js";

/** In the working directory. */
export const QUERIES_FOLDER = "queries";

export interface SavedQuery {
  readonly name: string;
  readonly path: string;
  readonly shipped: boolean;
}

function queriesIn(folder: string, shipped: boolean): SavedQuery[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const files = readdirSync(folder).filter((file) => /.\.sql$/i.test(file));
  return files.sort().map((file) => ({ name: file.slice(0, -4), path: join(folder, file), shipped }));
}

/** The user's own, then those of `shippedFolder` that they do not hide. */
export function savedQueries(shippedFolder: string): SavedQuery[] {
  const own = queriesIn(QUERIES_FOLDER, false);
  return [
    ...own,
    ...queriesIn(shippedFolder, true).filter(
      ({ name }) => !own.some((one) => one.name.toLowerCase() === name.toLowerCase()),
    ),
  ];
}

export function findSavedQuery(name: string, shippedFolder: string): SavedQuery | undefined {
  const all = savedQueries(shippedFolder);
  return (
    all.find((query) => query.name === name) ?? all.find((query) => query.name.toLowerCase() === name.toLowerCase())
  );
}

export function noSuchQuery(name: string, shippedFolder: string): SqlppError {
  const hint = didYouMean(
    name,
    savedQueries(shippedFolder).map((query) => query.name),
  );
  return new SqlppError(
    "INPUT",
    `Cannot read ${name}: it does not exist, as a file or as a saved query.${hint} sqlpp run --list shows the saved queries.`,
  );
}

/** The description is the comment on the first line. */
export function summaryOf({ path }: SavedQuery): { description: string; parameters: string[] } {
  let lines: string[];
  try {
    lines = splitLines(readWholeFile(path));
  } catch (error) {
    return { description: messageOf(error), parameters: [] };
  }
  const batches = [""];
  for (const line of lines) batches.push(readGoLine(line) ? "" : (batches.pop() as string) + line);
  const parameters = new Map(batches.flatMap((batch) => [...undeclaredVariables(batch)]));
  const comment = /^(?:--+|\/\*+)(.*)/.exec(lines.find((line) => line.trim() !== "")?.trim() ?? "")?.[1] ?? "";
  return { description: comment.replace(/\*\/.*/, "").trim(), parameters: [...parameters.values()] };
}
