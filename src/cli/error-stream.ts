// Node makes process.stderr on first use, which for a pipe loads its network code. Most runs never write there.
import { fstatSync } from "node:fs";

export function errorStream(): NodeJS.WriteStream {
  // With stderr gone there is nobody left to tell.
  if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
  return process.stderr;
}

export function errorStreamIsTerminal(): boolean {
  return !isPipe(2) && errorStream().isTTY === true;
}

export function isPipe(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isFIFO() || stats.isSocket();
}
