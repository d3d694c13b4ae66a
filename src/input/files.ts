import { createReadStream, readFileSync } from "node:fs";
import { codeOf, messageOf, SqlppError } from "../errors.js";
import { type DecodeOptions, Decoder, decode } from "./decoder.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "it does not exist. Check the name and the working directory",
  ENOTDIR: "part of its path is not a folder",
  EISDIR: "it is a folder. Name a file",
  EEXIST: "something else has that name",
  EACCES: "permission was denied",
  EPERM: "permission was denied",
  ELOOP: "its links go round in a circle",
  ENAMETOOLONG: "its name is too long",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the largest size allowed",
  EROFS: "the disk is read-only",
};

/** Why a file could not be read or written, in words that follow a colon. */
export function fileProblem(error: unknown): string {
  return REASONS[codeOf(error) ?? ""] ?? messageOf(error);
}

export function unreadable(name: string, error: unknown): SqlppError {
  return error instanceof SqlppError ? error : new SqlppError("INPUT", `Cannot read ${name}: ${fileProblem(error)}.`);
}

/** The text of a stream of bytes, in pieces of any size. */
export async function* readText(
  bytes: AsyncIterable<Buffer>,
  name: string,
  options?: DecodeOptions,
): AsyncGenerator<string> {
  const decoder = new Decoder(name, options);
  try {
    for await (const chunk of bytes) yield decoder.write(chunk);
  } catch (error) {
    throw unreadable(name, error);
  }
  yield decoder.end();
}

export async function* readTextFile(path: string, options?: DecodeOptions): AsyncGenerator<string> {
  yield* readText(createReadStream(path), path, options);
}

/** For small files, such as settings. */
export function readWholeFile(path: string, options?: DecodeOptions): string {
  try {
    return decode(readFileSync(path), path, options);
  } catch (error) {
    throw unreadable(path, error);
  }
}
