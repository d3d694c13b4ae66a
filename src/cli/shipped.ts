import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// The command runs from its bundles, which are two folders below the package's root.
export const SHIPPED_QUERIES: string = fileURLToPath(new URL("../../queries", import.meta.url));

export function packageVersion(): string {
  return (JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")) as { version: string })
    .version;
}
