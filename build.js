// Builds dist/: the library as ES modules with declarations, and the command as bundles that start fast.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { build, transform } from "esbuild";

const require = createRequire(import.meta.url);

/** The command finds `mssql` in the driver bundle beside it. */
const bundledDriver = {
  name: "bundled-driver",
  setup(bundle) {
    bundle.onResolve({ filter: /^mssql$/ }, () => ({ path: "./driver.js", external: true }));
  },
};

/** Puts the code that `contentsFor(name)` gives in place of each matching module that a bundled package asks for. */
const standIn = (name, filter, contentsFor) => ({
  name,
  setup(bundle) {
    bundle.onResolve({ filter }, ({ path, importer }) =>
      importer.includes("node_modules") ? { path, namespace: name } : undefined,
    );
    bundle.onLoad({ filter: /./, namespace: name }, ({ path }) => ({ contents: contentsFor(path) }));
  },
});

const onFirstUse = (load) =>
  `let loaded; module.exports = new Proxy({}, { get: (_, key) => key === "__esModule" ? false : (loaded ??= ${load})[key] });`;

/** Packages that most logins never use load from beside the installed driver, when one of their exports is read. */
const driverExtras = standIn(
  "driver-extras",
  /^(@azure\/|iconv-lite$)/,
  (name) => `
    const { createRequire } = require("node:module");
    const beside = (from, name) => createRequire(from.resolve(name));
    ${onFirstUse(`beside(beside(createRequire(__filename), "mssql"), "tedious")(${JSON.stringify(name)})`)}`,
);

/** The driver makes four dates as it loads, for encoding date parameters. sqlpp encodes those itself. */
const noDateLibrary = standIn("no-dates", /^@js-joda\//, () => "exports.LocalDate = { ofYearDay() {} };");

/** tedious 19 sends an IP address as the TLS server name, which Node 25 refuses. As the host it is still checked. */
const noAddressAsName = standIn(
  "no-address-as-name",
  /^tls$/,
  () => `
    const tls = require("node:tls");
    const { isIP } = require("node:net");
    const connect = (options) =>
      tls.connect(isIP(options.servername) ? { ...options, host: options.servername, servername: "" } : options);
    module.exports = new Proxy(tls, { get: (_, key) => (key === "connect" ? connect : tls[key]) });`,
);

/** Parts of Node that commander and the driver ask for at once, and seldom use. */
const seldomUsed = standIn("seldom-used", /^(node:)?(child_process|dgram|v8)$/, (name) =>
  onFirstUse(`require("${name}")`),
);

function licencesOf(results) {
  const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...packages].sort().map((path) => {
    const { name, version, license } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
    const file = readdirSync(path).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(path, file), "utf8") : ""}`;
  });
}

/** Writes a bundle in the form that src/cli/bundles.ts loads. */
async function writeBundle({ path, text }) {
  const { code } = await transform(text, {
    format: "cjs",
    minifyWhitespace: true,
    define: { "import.meta.url": "bundleUrl" },
    // import() becomes require(), which keeps the ES module loader out of the process.
    supported: { "dynamic-import": false },
  });
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const ascii = code.replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync(
    path,
    `(function (module, exports, require, __filename, bundleUrl, performance) {"use strict";${ascii}\n})`,
  );
  // V8 would put off compiling each function until its first call. It only takes code made under the same flags.
  setFlagsFromString("--no-lazy");
  const script = require("./dist/bundles.cjs").compileBundle(path);
  setFlagsFromString("--lazy");
  writeFileSync(`${path}.code`, script.createCachedData());
}

rmSync("dist", { recursive: true, force: true });
const tsc = join(dirname(require.resolve("typescript/package.json")), "bin/tsc");
execFileSync(process.execPath, [tsc], { stdio: "inherit" });

const common = { bundle: true, platform: "node", target: "node20.19", logLevel: "warning" };
const inMemory = { ...common, metafile: true, write: false };
await build({ ...common, entryPoints: ["src/cli/bundles.ts"], outfile: "dist/bundles.cjs" });
const results = await Promise.all([
  // Split at each import(), so that a command loads only its own code.
  build({
    ...inMemory,
    entryPoints: ["src/cli/main.ts"],
    outdir: "dist/cli",
    format: "esm",
    splitting: true,
    external: ["sql.js", "cli-table3"],
    mainFields: ["module", "main"],
    plugins: [bundledDriver, seldomUsed],
  }),
  build({
    ...inMemory,
    entryPoints: [require.resolve("mssql")],
    outfile: "dist/cli/driver.js",
    alias: { "readable-stream": "node:stream" },
    plugins: [driverExtras, noDateLibrary, noAddressAsName, seldomUsed],
  }),
]);
mkdirSync("dist/cli");
for (const file of results.flatMap(({ outputFiles }) => outputFiles)) await writeBundle(file);
writeFileSync("dist/THIRD-PARTY-LICENCES.txt", licencesOf(results).join(`\n${"-".repeat(79)}\n`));
