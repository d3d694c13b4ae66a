import type { CapturedParameter } from "../command.js";

/** SQL without what a tool wrapped it in. */
export interface Unwrapped {
  readonly sql: string;
  /** Where it starts in the wrapped text. */
  readonly start: number;
  readonly parameters: readonly CapturedParameter[];
}
