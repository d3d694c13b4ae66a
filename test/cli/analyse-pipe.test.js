// `dotnet run | sqlpp analyse`: the input stays open, and the user ends it.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { entry, GROUPS, managers, PHONES, people, range } from "../analyse/samples.js";
import { start } from "../support/command.js";
import { until } from "../support/scripted.js";

/** `show` writes to the pipe, and waits until the report has some text. */
function piping(...flags) {
  const running = start(["analyse", ...flags]);
  const show = (log, text) => {
    running.child.stdin.write(log);
    return until(() => running.output.stdout.includes(text));
  };
  return { ...running, show };
}

const headings = (report) => report.match(/^stdin:.*|^\d+ statements?.*/gm);

test("each finding is printed as it appears, and all again at the end with their counts", async () => {
  const { child, show, finished } = piping();
  await show(entry(people(PHONES, GROUPS)), "cartesian-explosion");
  await show(entry(people(PHONES, GROUPS)) + entry(managers(3)), "recursive-include");
  child.stdin.end();
  const { code, stdout } = await finished;
  expect(headings(stdout)).toEqual([
    "stdin:3  warning  cartesian-explosion  (likely; ran once, 1 ms)",
    "stdin:9  error  recursive-include  (likely; ran once, 1 ms)",
    "stdin:9  error  recursive-include  (likely; ran once, 1 ms)",
    "stdin:3  warning  cartesian-explosion  (likely; ran twice, 1 ms at worst)",
    "3 statements: 1 error, 1 warning.",
  ]);
  expect(code).toBe(1);
});

test.skipIf(process.platform === "win32")("Ctrl-C prints the summary, and exits 130", async () => {
  const { child, show, finished } = piping();
  await show(entry(managers(3)), "recursive-include");
  child.kill("SIGINT");
  expect(await finished).toEqual({
    code: 130,
    stdout: expect.stringMatching(/\n1 statement: 1 error\.\n$/),
    stderr: "",
  });
});

test.skipIf(process.platform === "win32")("Ctrl-C still gives whole JSON", async () => {
  const { child, output, finished } = piping("-f", "json");
  child.stdin.write(entry(managers(3)) + entry(`SELECT ${"(".repeat(5001)}`));
  await until(() => output.stderr.includes("not analysed"));
  child.kill("SIGINT");
  const { code, stdout } = await finished;
  expect([code, JSON.parse(stdout)]).toMatchObject([130, { statements: 2, unreadable: 1, findings: [{ depth: 3 }] }]);
});

test("a command that is printed while it runs counts once, and gets its time later", async () => {
  const { child, show, finished } = piping();
  const sql = managers(3).replaceAll("\n", " ");
  await show(`query: ${sql}\n`, "recursive-include");
  await show(`query is slow: ${sql}\nexecution time: 1500\n`, "slow-query");
  child.stdin.end();
  expect(headings((await finished).stdout).slice(-3)).toEqual([
    "stdin:1  error  recursive-include  (likely; ran once, 1,500 ms)",
    expect.stringMatching(/slow-query {2}\(certain; ran once, 1,500 ms\)/),
    "1 statement: 1 error, 1 warning.",
  ]);
});

test("in a log with no times, silence tells polling from a loop", async () => {
  const { child, show, finished } = piping("--repeats", "3", "--pause-ms", "200");
  const lookUp = (table) => entry(`SELECT * FROM ${table} WHERE Queue = @q`, { values: { q: "?" } });
  for (let round = 0; round < 3; round++) {
    // A finding of its own shows that the command has seen the pipe go quiet.
    await show(lookUp("Jobs") + entry(`SELECT * FROM Round${round}`, { ms: 900 }), `Round${round}`);
    await sleep(20);
  }
  child.stdin.end(range(3, () => lookUp("Phones")).join(""));
  expect((await finished).stdout.match(/\w+(?= is read by)/g)).toEqual(["Phones"]);
});

test("a reader that goes away ends an endless log without a crash", async () => {
  const { child, show, finished } = piping();
  await show(entry(managers(3)), "recursive-include");
  child.stdout.destroy();
  child.stdin.write(entry(managers(4)));
  expect((await finished).stderr).not.toMatch(/Unexpected|EPIPE/);
});
