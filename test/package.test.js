import { execFileSync, spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, ROOT } from "./support/command.js";

const inNode = (code) => JSON.parse(execFileSync(process.execPath, ["-e", code], { cwd: ROOT, encoding: "utf8" }));
const LOADED = "const loaded = (name) => Object.keys(require.cache).some((path) => name.test(path));";

test("require gives the public names, and loads no driver", () => {
  const seen = inNode(`${LOADED}
    const sqlpp = require("sqlpp");
    sqlpp.formatTable([{ a: 1 }]);
    sqlpp.analyse("SELECT a FROM t");
    console.log(JSON.stringify([Object.keys(sqlpp), loaded(/node_modules.(mssql|tedious|sql\\.js)/)]));`);
  expect(seen).toEqual([["SqlError", "SqlppError", "analyse", "connect", "formatTable", "printTable"], false]);
});

test("every bundle's stored code is taken by the Node that built it", () => {
  const rejected = inNode(`
    const { readdirSync, readFileSync } = require("node:fs");
    const { compileBundle } = require("./dist/bundles.cjs");
    const bundles = readdirSync("dist/cli").filter((name) => name.endsWith(".js")).map((name) => "dist/cli/" + name);
    console.log(JSON.stringify(bundles.map((path) => compileBundle(path, readFileSync(path + ".code")).cachedDataRejected)));`);
  expect(new Set(rejected)).toEqual(new Set([false]));
});

// The driver asks an Azure package whether a credential is one, and refuses this one before it opens any socket.
test("the bundled driver loads the Azure packages only when it needs them", () => {
  const seen = inNode(`${LOADED}
    const path = require("node:path").resolve("dist/cli/driver.js");
    const driver = { exports: {} };
    require("./dist/bundles.cjs").compileBundle(path).runInThisContext()(driver, driver.exports, require, path);
    const before = loaded(/@azure/);
    const authentication = { type: "token-credential", options: { credential: {} } };
    new driver.exports.ConnectionPool({ server: "127.0.0.1", authentication })
      ._poolCreate()
      .catch((error) => console.log(JSON.stringify([before, loaded(/@azure/), error.message])));`);
  expect(seen).toEqual([false, true, expect.stringContaining("token credential class")]);
});

test("the types compile for a strict user who has no @types/node", () => {
  const cwd = folder({
    "tsconfig.json": JSON.stringify({ compilerOptions: { strict: true, noEmit: true, module: "nodenext", types: [] } }),
    "user.mts": `
      import { analyse, connect, printTable, SqlError } from "sqlpp";
      interface Wanted { id: number; since: Date }
      declare const wanted: Wanted;
      declare const recordsets: object[][] | Record<string, object[]>;
      const session = await connect("");
      printTable(await session.query("", wanted), console.log, { format: "box" });
      printTable(recordsets);
      // @ts-expect-error
      await session.query("", { id: [1] });
      export const used = [analyse("").findings[0]?.rule, SqlError];`,
    "node_modules/.keep": "",
  });
  symlinkSync(ROOT, join(cwd, "node_modules/sqlpp"), "junction");
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")], {
    cwd,
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["", 0]);
});
