export interface Thresholds {
  /** Walks of one relationship that make `recursive-include` a warning. Default 2. */
  readonly depthWarning: number;
  /** Walks that make it an error. Default 3. */
  readonly depthError: number;
  /** Collections side by side that make `cartesian-explosion` a warning. Default 2. */
  readonly collectionsWarning: number;
  /** Collections that make it an error. Default 3. */
  readonly collectionsError: number;
  /** Runs of one query that make `n-plus-one`. Default 5. */
  readonly repeats: number;
  /** A pause this long between two runs means that they are not one loop. Default 500. */
  readonly pauseMs: number;
  /** Identical runs in one request that make `duplicate-query`. Default 2. */
  readonly duplicates: number;
  /** More joins than this are a warning. Default 10. */
  readonly maxJoins: number;
  /** More joins than this are an error. Default 30. */
  readonly maxJoinsError: number;
  /** More lines than this are `oversized-sql`. Default 60. */
  readonly maxLines: number;
  /** So are more characters than this. Default 4,000. */
  readonly maxChars: number;
  /** A longer logged time is `slow-query`. Default 100. */
  readonly slowMs: number;
}

/** The flags and the library's options both come from this table. */
export const THRESHOLDS: Readonly<Record<keyof Thresholds, { usual: number; least: number; help: string }>> = {
  depthWarning: { usual: 2, least: 1, help: "recursive-include: walks for a warning" },
  depthError: { usual: 3, least: 1, help: "recursive-include: walks for an error" },
  collectionsWarning: { usual: 2, least: 2, help: "cartesian-explosion: collections for a warning" },
  collectionsError: { usual: 3, least: 2, help: "cartesian-explosion: collections for an error" },
  repeats: { usual: 5, least: 2, help: "n-plus-one: runs of one query" },
  pauseMs: { usual: 500, least: 1, help: "n-plus-one: the pause that ends a loop" },
  duplicates: { usual: 2, least: 2, help: "duplicate-query: identical runs" },
  maxJoins: { usual: 10, least: 0, help: "too-many-joins: more are a warning" },
  maxJoinsError: { usual: 30, least: 0, help: "too-many-joins: more are an error" },
  maxLines: { usual: 60, least: 1, help: "oversized-sql: most lines" },
  maxChars: { usual: 4000, least: 1, help: "oversized-sql: most characters" },
  slowMs: { usual: 100, least: 0, help: "slow-query: most milliseconds" },
};
