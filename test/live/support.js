import { randomBytes } from "node:crypto";
import { connect } from "sqlpp";
import { afterAll, beforeAll } from "vitest";
import { sqlpp } from "../support/command.js";

const SERVER = process.env.SQLPP_TEST_CONNECTION?.replace(/;\s*$/, "");
if (!SERVER) throw new Error("Set SQLPP_TEST_CONNECTION to a server on which the login may create databases.");

/** Runs batches on a login of their own, and gives the last one's result. */
export async function runBatches(connectionString, ...batches) {
  const session = await connect(connectionString);
  try {
    let last;
    for (const sql of batches) last = await session.batch(sql);
    return last;
  } finally {
    await session.close();
  }
}

const { recordset } = await runBatches(SERVER, "SELECT @@VERSION AS version");
export const IS_BABELFISH = recordset[0].version.startsWith("Babelfish");

/** A database that lasts as long as the calling test file, filled by the `setUp` batches. */
export function liveDatabase(...setUp) {
  const name = `sqlpp_test_${randomBytes(4).toString("hex")}`;
  const connectionString = `${SERVER};Database=${name}`;
  const env = { SQLPP_CONNECTION: connectionString };
  beforeAll(() => runBatches(SERVER, `CREATE DATABASE ${name}`, `USE ${name}`, ...setUp, "USE master"));
  afterAll(async () => {
    // The server may not have noticed yet that the last test's logins have gone.
    for (let tries = 30; ; tries--) {
      try {
        return void (await runBatches(SERVER, `DROP DATABASE ${name}`));
      } catch (error) {
        if (tries === 0) throw error;
        await new Promise((resolve) => setTimeout(resolve, 1000));
      }
    }
  });
  return {
    name,
    connectionString,
    env,
    /** The built command, connected to it. */
    sqlpp: (args, options = {}) => sqlpp(args, { ...options, env: { ...env, ...options.env } }),
  };
}
