// When the server, the network or the user interrupts, the built command must never look successful.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { BIN, cleanEnvironment, folder, start } from "../support/command.js";
import {
  beginTransaction,
  browseMode,
  columns,
  DROP,
  END_AND_DROP,
  error,
  FLUSH,
  HANG,
  PASSWORD,
  result,
  rollback,
  scripted,
  until,
} from "../support/scripted.js";

const { header, row, end } = columns({ v: "nvarchar(2000)" });
const ONE = result({ n: "int" }, [[1]]);

function* endless() {
  yield header;
  const block = Buffer.concat(Array(50).fill(row(["x".repeat(1000)])));
  for (;;) yield block;
}

/** Starts a script whose batches are the keys of `answers`. Whatever happens, no password or stack may show. */
async function begin(answers, { flags = [], files = {}, options, prepare } = {}) {
  const server = await scripted((sql) => answers[sql](server), options);
  const cwd = folder({ "s.sql": Object.keys(answers).join("\nGO\n"), ...files });
  prepare?.(cwd);
  const { finished, ...running } = start(["run", "s.sql", ...flags], { cwd, env: server.env });
  const checked = finished.then((outcome) => {
    expect(outcome.stdout + outcome.stderr).not.toContain(PASSWORD);
    expect(outcome.stderr).not.toMatch(/^\s+at |Unexpected failure/m);
    return outcome;
  });
  return { server, cwd, finished: checked, ...running };
}

describe.each([{}, { tls: true }])("a dropped connection (%j)", (options) => {
  test.each([
    ["in a result", () => [header, row(["kept"]), DROP], /in batch 2 of 3.*last batch that finished was batch 1 of 3/],
    ["in a row", () => [header, row(["kept"]), row(["cut"]).subarray(0, 4), DROP], /finished was batch 1 of 3/],
    ["before any answer", () => DROP, /finished was batch 1 of 3 \(s.sql:1\). 1 batch was not sent/],
    ["between batches", () => END_AND_DROP, /The last batch that finished was batch 2 of 3 \(s.sql:3\)/],
    ["after a fatal error", () => error("Fatal.", { level: 20 }), /the server ended the session/],
    ["on garbage", () => Buffer.alloc(40, 0x13), /could not be read/],
  ])("%s exits 3, with no second login", async (name, b, message) => {
    const { server, finished } = await begin({ a: () => ONE, b, c: () => HANG }, { flags: ["--continue"], options });
    const { code, stdout, stderr } = await finished;
    expect(stderr).toMatch(message);
    expect([code, server.logins.length, stdout.includes("kept")]).toEqual([3, 1, name.startsWith("in a")]);
  });
});

test("a batch that meets one of Azure's transient errors is not retried", async () => {
  const { server, finished } = await begin({ a: () => error("Busy.", { number: 40501 }) });
  expect([(await finished).code, server.batches]).toEqual([1, ["a"]]);
});

describe("Ctrl-C", () => {
  test.each([
    ["before any answer", () => HANG, {}],
    ["among rows", endless, {}],
    ["acknowledged in the same message", () => [header, FLUSH, HANG], { cancel: "same message" }],
    ["that rolls back", () => [beginTransaction(), FLUSH, HANG], { onCancel: rollback(), tls: true }],
  ])("%s cancels on the server and exits 130", async (_, a, options) => {
    const { server, child, finished } = await begin({ a, b: () => ONE }, { options });
    await until(() => server.requests.length === 1);
    child.kill("SIGINT");
    expect(await finished).toMatchObject({
      code: 130,
      stderr: expect.stringMatching(/Cancelled.*1 batch was not sent/),
    });
    expect([server.cancels, server.batches]).toEqual([1, ["a"]]);
  });

  test("a second one leaves without waiting for the server", async () => {
    const { server, child, finished } = await begin({ a: () => HANG }, { options: { cancel: "ignored" } });
    await until(() => server.requests.length === 1);
    child.kill("SIGINT");
    await until(() => server.cancels === 1);
    child.kill("SIGINT");
    // Had it waited for the cancel to time out, it would have reported that.
    expect(await finished).toEqual({ code: 130, stdout: "", stderr: "" });
  });
});

test.each([
  ["before any answer", () => HANG, ""],
  ["after rows began", () => [header, row(["early"]), FLUSH, HANG], "v\n-----\nearly\n"],
])("--timeout passing %s cancels and exits 1", async (_, a, stdout) => {
  const { server, finished } = await begin({ a, b: () => ONE }, { flags: ["-t", "2"] });
  expect(await finished).toEqual({
    code: 1,
    stdout,
    stderr: expect.stringContaining("Timed out after 2 s, and was cancelled"),
  });
  expect([server.cancels, server.batches]).toEqual([1, ["a"]]);
});

test.each([
  [["run", "-Q", "SELECT 1"], 0],
  [["run", "-Q", "SELECT nope"], 1],
  [["--bogus"], 2],
  [["help", "nope"], 2],
])("with nobody reading stderr, %j still exits %i", async (args, code) => {
  const { child, finished } = start(args);
  child.stderr.destroy();
  expect(await finished).toMatchObject({ code });
});

describe("a reader that closes the pipe", () => {
  async function head(answers) {
    const { child, server, finished } = await begin(answers, { flags: ["-f", "csv"] });
    child.stdout.once("data", () => child.stdout.destroy());
    return { ...(await finished), batches: server.batches };
  }

  test("ends a lone query quietly", async () => {
    expect(await head({ "SELECT 1": endless })).toMatchObject({ code: 0, stderr: "" });
  });

  test("is a failure if batches were left unsent", async () => {
    expect(await head({ "SELECT 1": endless, b: () => ONE })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/output was closed.*1 batch was not sent/),
      batches: ["SELECT 1"],
    });
  });

  test("is a failure if a batch that may write was cut off", async () => {
    expect(await head({ "SELECT 1; DELETE t": endless })).toMatchObject({ code: 2 });
  });
});

test("a slow reader slows the server", async () => {
  const { server, child } = await begin({ a: endless }, { flags: ["-f", "csv"] });
  child.stdout.pause();
  // The result is endless, so only back-pressure can bring the server to a stop.
  let before;
  do {
    before = server.bytesSent;
    await sleep(500);
  } while (server.requests.length === 0 || server.bytesSent > before);
  child.stdout.resume();
  await until(() => server.bytesSent > before);
  expect(server.cancels).toBe(0);
});

describe("-o", () => {
  const to = (path) => ({ flags: ["-f", "csv", "-o", path], files: { "out.csv": "old" } });
  const untouched = (cwd) =>
    expect([readdirSync(cwd).sort(), readFileSync(join(cwd, "out.csv"), "utf8")]).toEqual([
      ["out.csv", "s.sql"],
      "old",
    ]);

  test("replaces the file when the run succeeds", async () => {
    const { cwd, finished } = await begin({ a: () => ONE }, to("out.csv"));
    expect(await finished).toEqual({ code: 0, stdout: "", stderr: "" });
    expect([readdirSync(cwd).length, readFileSync(join(cwd, "out.csv"), "utf8")]).toEqual([2, "n\r\n1\r\n"]);
  });

  test.each([
    ["an error", () => error("No."), 1],
    ["a drop", () => DROP, 3],
  ])("leaves the old file, and no other, after %s", async (_, b, code) => {
    const { cwd, finished } = await begin({ a: () => ONE, b }, to("out.csv"));
    expect((await finished).code).toBe(code);
    untouched(cwd);
  });

  test("leaves the old file, and no other, after Ctrl-C", async () => {
    const { cwd, child, server, finished } = await begin({ a: () => ONE, b: () => HANG }, to("out.csv"));
    await until(() => server.requests.length === 2);
    child.kill("SIGINT");
    expect((await finished).code).toBe(130);
    untouched(cwd);
  });

  test("leaves the old file, and no other, when there is no more room", () => {
    const cwd = folder({ "out.csv": "old", "s.sql": "SELECT * FROM People a, People b" });
    // A limit on file size fails a write halfway, as a full disk does, and needs no special rights.
    const limited = [
      "-c",
      'ulimit -f 8; exec "$@"',
      "sh",
      process.execPath,
      BIN,
      "run",
      "--sample",
      "s.sql",
      "-o",
      "out.csv",
    ];
    const { status, stderr } = spawnSync("sh", limited, { cwd, env: cleanEnvironment(), encoding: "utf8" });
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining("Cannot write out.csv: the file has reached the largest size"),
    ]);
    untouched(cwd);
  });

  test.runIf(existsSync("/dev/full"))("writes a device directly, and says when it is full", async () => {
    const { finished } = await begin({ a: () => ONE }, to("/dev/full"));
    expect(await finished).toMatchObject({ code: 2, stderr: expect.stringContaining("the disk is full") });
    expect(statSync("/dev/full").isCharacterDevice()).toBe(true);
  });

  test("writes a named pipe directly", async () => {
    const prepare = (cwd) => execFileSync("mkfifo", ["pipe"], { cwd });
    const { cwd, finished } = await begin({ a: () => ONE }, { ...to("pipe"), prepare });
    expect(await readFile(join(cwd, "pipe"), "utf8")).toBe("n\r\n1\r\n");
    expect([(await finished).code, statSync(join(cwd, "pipe")).isFIFO()]).toEqual([0, true]);
  });

  test.each(["s.sql", "./link.sql", "part.sql"])("never overwrites the run's own %s", async (path) => {
    const prepare = (cwd) => symlinkSync("s.sql", join(cwd, "link.sql"));
    const { server, finished } = await begin(
      { ":r part.sql": null },
      { ...to(path), files: { "part.sql": "a" }, prepare },
    );
    expect(await finished).toMatchObject({ code: 2, stderr: expect.stringContaining("one of this run's own scripts") });
    expect(server.logins).toEqual([]);
  });

  test("into a missing folder sends nothing", async () => {
    const { server, finished } = await begin({ a: () => ONE }, to("gone/out.csv"));
    expect([(await finished).code, server.logins]).toEqual([2, []]);
  });
});

test("browse-mode rows print, without the columns that the server added", async () => {
  const cursor = columns({ Name: "nvarchar(9)", ROWSTAT: "int" });
  const { finished } = await begin({
    a: () => [cursor.header, browseMode([false, true]), cursor.row(["Ada", 1]), end(1)],
  });
  expect(await finished).toEqual({ code: 0, stdout: "Name\n----\nAda\n\n(1 row affected)\n", stderr: "" });
});
