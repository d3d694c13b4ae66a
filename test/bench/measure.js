import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const SCRATCH = mkdtempSync(join(tmpdir(), "sqlpp-bench-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));
export const scratch = (name) => join(SCRATCH, name);
/** Where the latest command's stdout is. */
export const OUTPUT = scratch("stdout");

export const node = (...args) => [process.execPath, ...args];
export const sqlpp = (...args) => node(here("../../bin/sqlpp.js"), ...args);

/** The second line of the shell's `times` is what its children used, as in `0m1.250s 0m0.100s`. */
const childSeconds = (times) =>
  [...times.split("\n")[1].matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, m, s]) => sum + m * 60 + Number(s), 0);

/**
 * Runs `command` once, and gives its user and system CPU seconds over all threads and, with `memory`, its peak
 * resident megabytes. `check` sees its output, and throws if that is wrong. `through` is a pipeline for it to feed.
 */
export async function measure({ command, env, input = "", code = 0, memory = false, through = "", check }) {
  const peak = scratch("peak");
  const probe = memory ? { NODE_OPTIONS: `--require "${here("peak-memory.cjs")}"`, PEAK_MEMORY_FILE: peak } : {};
  const output = openSync(OUTPUT, "w");
  const script = `set -o pipefail; "$@" ${through && `| ${through}`}; code=$?; times >&3; exit $code`;
  const child = spawn("bash", ["--norc", "-c", script, "bash", ...command], {
    cwd: SCRATCH,
    env: { PATH: process.env.PATH, ...env, ...probe },
    stdio: ["pipe", output, "pipe", "pipe"],
  });
  closeSync(output);
  child.stdin.on("error", () => {}).end(input);
  const [stderr, times, exit] = await Promise.all([
    ...[2, 3].map(async (fd) => (await child.stdio[fd].toArray()).join("")),
    new Promise((resolve) => child.on("close", resolve)),
  ]);
  if (exit !== code) throw new Error(`${command.join(" ")} exited ${exit}:\n${stderr}`);
  const reported = await check(OUTPUT, stderr);
  return { cpu: childSeconds(times), megabytes: memory ? Number(readFileSync(peak, "utf8")) : undefined, ...reported };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Takes turns between the named jobs. Gives each one's median CPU and highest peak of memory. */
export async function interleaved(rounds, jobs) {
  const runs = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) runs[name].push(await measure(job));
  }
  const summary = (all) => ({
    ...all[0],
    cpu: median(all.map(({ cpu }) => cpu)),
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
  });
  return Object.fromEntries(Object.entries(runs).map(([name, all]) => [name, summary(all)]));
}

/** The check for a job that times its own work, and prints `{ cpu, ... }`. */
export const selfTimed = (path) => JSON.parse(readFileSync(path, "utf8"));
