// Loads the command's bundles. Parsing them would be most of a short run, so the build stores V8's code beside each.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

/** The global one loads a dozen modules, and the command only reads its clock. */
const performance = { now: (): number => process.uptime() * 1000 };

/** A bundle is one function, in ASCII. V8 ignores code that another version of Node compiled. */
export function compileBundle(path: string, cachedData?: Buffer): Script {
  return new Script(readFileSync(path, "latin1"), { filename: path, cachedData });
}

/** Gives the exports of the main bundle in `folder`. */
export function loadBundles(folder: string): unknown {
  const main = join(folder, "main.js");
  const [url, fromPackages] = [pathToFileURL(main).href, createRequire(main)];
  const loaded = new Map<string, { exports: unknown }>();
  function load(name: string): unknown {
    if (!name.startsWith("./")) return fromPackages(name);
    let module = loaded.get(name);
    if (!module) {
      module = { exports: {} };
      loaded.set(name, module);
      const path = folder + name.slice(1);
      compileBundle(path, readFileSync(`${path}.code`)).runInThisContext()(
        module,
        module.exports,
        load,
        path,
        url,
        performance,
      );
    }
    return module.exports;
  }
  return load("./main.js");
}
