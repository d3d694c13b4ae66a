export const FORMAT_NAMES = [
  "text",
  "classic",
  "box",
  "vertical",
  "markdown",
  "csv",
  "tsv",
  "json",
  "jsonl",
  "raw",
] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];

export interface TableOptions {
  /** Default `text`. */
  readonly format?: FormatName | undefined;
  /** What stands for NULL. Default `(null)`, or nothing in `csv`, `tsv` and `raw`. JSON always has `null`. */
  readonly nullText?: string | undefined;
  /** Cuts wider values to this many cells, ending in `…`. Numbers are never cut. */
  readonly maxWidth?: number | undefined;
  /** Shows only this many rows of each result, and says how many were left out. */
  readonly maxRows?: number | undefined;
  /** Default true. */
  readonly header?: boolean | undefined;
  /** In `csv` and `tsv`, puts `'` before text that a spreadsheet would run. Default true. */
  readonly formulaGuard?: boolean | undefined;
  /** Told when data was cut or guarded in a format that has no room to say so. */
  readonly onNotice?: ((notice: string) => void) | undefined;
}

/** What the command knows besides. */
export interface PrintOptions extends TableOptions {
  /** The output goes to a terminal, so even data formats must not carry control sequences. */
  readonly terminal?: boolean;
  /** Dims NULL. */
  readonly colour?: boolean;
  /** How much of a padded table is held in memory before the rest goes to a temporary file. */
  readonly heldBytes?: number;
}
