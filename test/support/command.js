import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "bin/sqlpp.js");

/** A folder that holds `files` (path: content) until the test ends. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), "sqlpp-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

/** An environment with none of the developer's own connection settings in it. */
export function cleanEnvironment(extra = {}) {
  return { PATH: process.env.PATH, ...extra };
}

/** Starts the built command, in an empty folder unless `cwd` is given. `output` grows as it prints. */
export function start(args, { cwd = folder(), env } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: cleanEnvironment(env) });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  // The command may exit without reading its input.
  child.stdin.on("error", () => {});
  const finished = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  return { child, output, finished };
}

/** Runs the built command to its end, and gives `{ code, stdout, stderr }`. */
export function sqlpp(args, { input, ...options } = {}) {
  const { child, finished } = start(args, options);
  child.stdin.end(input);
  return finished;
}
