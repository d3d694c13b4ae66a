import { onTestFinished, vi } from "vitest";
import { startServer } from "./tds/server.js";

export { DROP, END_AND_DROP, FLUSH, HANG, PASSWORD } from "./tds/server.js";
export * from "./tds/tokens.js";

/** A scripted server that lasts until the test ends. Give its `env` to the command. See `startServer`. */
export async function scripted(respond, options) {
  const server = await startServer(respond, options);
  onTestFinished(() => server.close());
  return server;
}

/** Waits until `condition` holds. The limit only catches a hang. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 10 });
