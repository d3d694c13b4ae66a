// Builds dist/: the library as ES modules with declarations, and the command as two bundles that start fast.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);

const common = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20.19",
  metafile: true,
  logLevel: "warning",
  // import() becomes require(), which keeps the ES module loader out of the process.
  supported: { "dynamic-import": false },
};

/** The command finds `mssql` in the driver bundle beside it. */
const bundledDriver = {
  name: "bundled-driver",
  setup(bundle) {
    bundle.onResolve({ filter: /^mssql$/ }, () => ({ path: "./driver.cjs", external: true }));
  },
};

/** Packages that most logins never use load from the installed driver, when one of their exports is first read. */
const loadedOnDemand = {
  name: "loaded-on-demand",
  setup(bundle) {
    bundle.onResolve({ filter: /^(@azure\/|@js-joda\/)/ }, ({ path }) => ({ path, namespace: "on-demand" }));
    bundle.onLoad({ filter: /./, namespace: "on-demand" }, ({ path }) => ({
      contents: `
        const { createRequire } = require("node:module");
        const beside = (from, name) => createRequire(from.resolve(name));
        let loaded;
        module.exports = new Proxy({}, {
          get(_, name) {
            loaded ??= beside(beside(createRequire(__filename), "mssql"), "tedious")(${JSON.stringify(path)});
            return loaded[name];
          },
        });`,
    }));
  },
};

function licencesOf(results) {
  const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...packages].sort().map((path) => {
    const { name, version, license } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
    const file = readdirSync(path).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(path, file), "utf8") : ""}`;
  });
}

rmSync("dist", { recursive: true, force: true });
const tsc = join(dirname(require.resolve("typescript/package.json")), "bin/tsc");
execFileSync(process.execPath, [tsc], { stdio: "inherit" });

const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/cli.cjs",
    external: ["sql.js", "cli-table3"],
    mainFields: ["module", "main"],
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    plugins: [bundledDriver],
  }),
  build({
    ...common,
    entryPoints: [require.resolve("mssql")],
    outfile: "dist/driver.cjs",
    external: ["iconv-lite"],
    plugins: [loadedOnDemand],
  }),
]);
writeFileSync("dist/THIRD-PARTY-LICENCES.txt", licencesOf(bundles).join(`\n${"-".repeat(79)}\n`));
