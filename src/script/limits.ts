import { ScriptError } from "./script-error.js";
import type { Place } from "./steps.js";

/** Counted in characters, which for most scripts are bytes. */
export const BATCH_LIMIT: number = 256 * 1024 * 1024;
export const INCLUDE_LIMIT = 32;

export function checkBatchSize(length: number, place: Place): void {
  if (length > BATCH_LIMIT)
    throw new ScriptError(place, "this batch is larger than the limit of 256 MB. Split it with GO.");
}
