// Scripts in the shapes that Visual Studio and EF generate, saved as Windows saves them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { folder, ROOT, sqlpp } from "../support/command.js";
import { error, scripted } from "../support/scripted.js";

const fixture = (name) => readFileSync(join(ROOT, "test/fixtures/scripts", name), "utf8");

async function run(files, flags = [], respond = undefined) {
  const server = await scripted(respond);
  const outcome = await sqlpp(["run", Object.keys(files)[0], ...flags], { cwd: folder(files), env: server.env });
  return { ...outcome, batches: server.batches, logins: server.logins.length };
}

describe("an SSDT deployment script", () => {
  const files = { "deploy.sql": `\ufeff${fixture("ssdt.sql").replaceAll("\n", "\r\n")}` };

  test("runs unchanged, and its own :setvar beats -v", async () => {
    expect(await run(files, ["-v", "DatabaseName=Other"])).toMatchObject({
      code: 0,
      stderr: "",
      batches: [
        "/*\nBereitstellungsskript für Lager\n*/",
        "SET ANSI_NULLS, ANSI_PADDING, ANSI_WARNINGS, ARITHABORT, CONCAT_NULL_YIELDS_NULL, QUOTED_IDENTIFIER ON;\n\n" +
          "SET NUMERIC_ROUNDABORT OFF;",
        "/*\nOhne den SQLCMD-Modus wird nichts ausgeführt.\n*/",
        "IF N'True' NOT LIKE N'True'\n    BEGIN\n        PRINT N'Der SQLCMD-Modus fehlt.';\n        SET NOEXEC ON;\n    END",
        "USE [Lager];",
        "ALTER DATABASE [Lager] ADD FILE (NAME = [Archiv], FILENAME = N'D:\\SQL Data\\Lager_Archiv.ndf');",
        "IF EXISTS (SELECT TOP 1 1 FROM [dbo].[Kisten])\n    RAISERROR (N'Daten könnten verloren gehen.', 16, 127) WITH NOWAIT",
        "ALTER TABLE [dbo].[Kisten] DROP COLUMN [Größe];",
      ],
    });
  });

  test("stops at its data-loss guard, even under --continue", async () => {
    const guard = (sql) => sql.includes("RAISERROR") && error("Daten", { state: 127, line: 2 });
    const { code, stderr, batches } = await run(files, ["--continue"], guard);
    expect(stderr).toMatch(/^deploy.sql:42: Msg 50000, Level 16, State 127\n/);
    expect([code, batches.length]).toEqual([1, 7]);
  });
});

test("an idempotent EF migration script runs unchanged", async () => {
  const script = fixture("ef-migrations.sql");
  const { code, batches } = await run({ "migrate.sql": `\ufeff${script}` });
  expect(batches).toEqual(script.split(/(?<=;)\nGO\n/).slice(0, -1));
  expect([code, batches.length]).toEqual([0, 5]);
});

describe.each(["\r\n", "\n", "\r"])("with the line end %j", (end) => {
  const text = `SELECT N'café €'${end}GO${end}SELECT 'a${end}b',${end}2${end}`;

  test.each([
    ["utf8", false],
    ["utf8", true],
    ["utf16le", false],
    ["utf16le", true],
    ["utf16be", false],
    ["utf16be", true],
    ["windows1252", false],
  ])("%s (mark: %s) reaches the server identically", async (encoding, addBOM) => {
    const { batches, stderr } = await run({ "s.sql": iconv.encode(text, encoding, { addBOM }) });
    expect(batches).toEqual(["SELECT N'café €'", `SELECT 'a${end}b',\n2`]);
    expect(stderr).toMatch(encoding === "windows1252" ? /^sqlpp: s.sql is not UTF-8.*Windows-1252.*\n$/ : /^$/);
  });
});

test("--encoding reads another code page", async () => {
  expect(
    await run({ "s.sql": iconv.encode("SELECT N'日本'", "shift_jis") }, ["--encoding", "shift_jis"]),
  ).toMatchObject({
    batches: ["SELECT N'日本'"],
    stderr: "",
  });
});

describe(":r", () => {
  test("looks beside the including file, then in the working directory", async () => {
    const files = {
      "db/main.sql": ':setvar Dir "My Parts"\nfirst\n:r ".\\$(Dir)\\a.sql" -- note\nGO\n:r Top.SQL\n',
      "db/My Parts/a.sql": Buffer.from("\ufeffbeside é", "utf16le"),
      "My Parts/a.sql": "wrong",
      "top.sql": "top",
    };
    expect((await run(files)).batches).toEqual(["first\nbeside é", "top"]);
  });

  test("an error in an included file names that file and line", async () => {
    const files = { "main.sql": "a\n:r part.sql\nd", "part.sql": "b\nFROM Peple\n" };
    const { stderr } = await run(files, [], () => error("Invalid object name 'Peple'.", { number: 208, line: 3 }));
    expect(stderr).toBe("part.sql:2: Msg 208, Level 16, State 1\nInvalid object name 'Peple'.\n    2 | FROM Peple\n");
  });
});

const nested = (depth) =>
  Object.fromEntries(Array.from({ length: depth + 1 }, (_, n) => [`f${n}.sql`, n < depth ? `:r f${n + 1}.sql` : "x"]));

test("includes nest 32 deep", async () => {
  expect((await run(nested(32))).batches).toEqual(["x"]);
});

test.each([
  ["a missing include", { "s.sql": "a\nGO\n:r gone.sql" }, /s.sql:3: the included file was not found/],
  ["a cycle", { "s.sql": "a\nGO\n:r t.sql", "t.sql": ":r ./s.sql" }, /t.sql:1: .*cycle: s.sql -> t.sql -> s.sql/],
  ["33 includes", nested(33), /limit of 32: f0.sql -> f1.sql.* -> f33.sql/],
  ["a variable in an include", { "s.sql": "a\nGO\n:r t.sql", "t.sql": "\n$(x)" }, /t.sql:2: the variable/],
  ["an open string", { "s.sql": "a\nGO\n'b" }, /s.sql:3: the string/],
  ["a zip file", { "s.sql": Buffer.from("504b030414000000", "hex") }, /s.sql is a zip archive/],
  ["a binary file", { "s.sql": Buffer.from(Array.from({ length: 256 }, (_, n) => n)) }, /s.sql is a binary file/],
  ["broken UTF-8", { "s.sql": Buffer.from([...Buffer.from("'é"), 0xe9, 0x27]) }, /not valid utf-8.*--encoding/],
  ["an included folder", { "s.sql": ":r d", "d/x": "" }, /s.sql:1: Cannot read d: it is a folder/],
])("%s means exit 2, and nothing is sent", async (_, files, message) => {
  expect(await run(files)).toMatchObject({ code: 2, logins: 0, stderr: expect.stringMatching(message) });
});

test("a batch past 256 MB is refused by name", async () => {
  const doublings = ":setvar a $(a)$(a)\n".repeat(20);
  expect(await run({ "s.sql": `:setvar a x\n${doublings}${"$(a)\n".repeat(257)}` })).toMatchObject({
    code: 2,
    logins: 0,
    stderr: expect.stringContaining("limit of 256 MB"),
  });
});

test("a script too large to hold runs whole and in order", async () => {
  const batches = Array.from({ length: 100 }, (_, n) => `SELECT ${n}, '${"é".repeat(100_000)}'`);
  const sent = (await run({ "s.sql": batches.join("\nGO\n") })).batches;
  expect(sent.map((sql, n) => sql === batches[n])).toEqual(batches.map(() => true));
});
