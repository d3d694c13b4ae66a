// What a script comes to, once it has been read: plain data, with nothing left to look up.

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** From `batchLine` on, the batch's lines are those of `file` from `fileLine` on. */
export type Span = readonly [batchLine: number, file: string, fileLine: number];

export interface Batch {
  readonly kind: "batch";
  readonly sql: string;
  /** The n of `GO n`. */
  readonly repeat: number;
  readonly spans: readonly Span[];
  /** Lines that held a variable, as they were written. A value may be a secret, so errors show these. */
  readonly written?: Readonly<Record<number, string>>;
}

export interface ConnectStep {
  readonly kind: "connect";
  readonly place: Place;
  readonly server: string;
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  readonly loginTimeoutSeconds?: number | undefined;
}

export type Step = Batch | ConnectStep | { readonly kind: "on-error"; readonly action: "exit" | "ignore" };

/** A batch that is all of some text, such as a statement typed at the prompt. */
export function wholeBatch(sql: string, file: string): Batch {
  return { kind: "batch", sql, repeat: 1, spans: [[1, file, 1]] };
}

/** Where a line of the batch, as the server counts it, stands in the user's files. */
export function placeOf({ spans }: Batch, batchLine: number): Place {
  const [from, file, fileLine] = spans.findLast(([start]) => start <= batchLine) ?? (spans[0] as Span);
  return { file, line: fileLine + Math.max(0, batchLine - from) };
}

/** The first line that is not blank. */
export function startOf(batch: Batch): Place {
  return placeOf(batch, batch.sql.slice(0, Math.max(0, batch.sql.search(/\S/))).split("\n").length);
}

/** That line as the user wrote it, or undefined if the batch has no such line. */
export function sourceLine({ sql, written }: Batch, batchLine: number): string | undefined {
  let start = 0;
  for (let line = 1; line < batchLine; line++) {
    start = sql.indexOf("\n", start) + 1;
    if (start === 0) return undefined;
  }
  const end = sql.indexOf("\n", start);
  return written?.[batchLine] ?? sql.slice(start, end < 0 ? undefined : end).replace(/\r$/, "");
}

export function showPlace({ file, line }: Place): string {
  return `${file}:${line}`;
}
