import { isIPv6 } from "node:net";
import { SqlppError } from "../../errors.js";

export interface Address {
  readonly host: string;
  readonly instance?: string | undefined;
  readonly port?: number | undefined;
}

const USE_TCP = "Enable TCP on the server, and give it as host,port.";

const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [
    /^\(localdb\)/i,
    "LocalDB is reached only through named pipes, which are not supported. Use SQL Server Express or a container, as host,port.",
  ],
  [/^(np:|\\\\)/i, `Named pipes are not supported. ${USE_TCP}`],
  [/^lpc:/i, `Shared memory (lpc:) is not supported. ${USE_TCP}`],
  [/^admin:/i, "The admin: prefix is not supported. Give the port of the dedicated admin connection, as host,1434."],
  [/[=;]/, "The server looks like a connection string. Give that with --connection."],
  [/:\/\/|@/, "The server looks like a URL. Give it as host,port, and the login with -U."],
];

/** Reads `[tcp:]host[\instance][,port]`. */
export function parseAddress(server: string): Address {
  const refusal = UNSUPPORTED.find(([pattern]) => pattern.test(server))?.[1];
  if (refusal) throw new SqlppError("SETTINGS", refusal);
  const [place = "", portText, ...extra] = server
    .replace(/^tcp:/i, "")
    .split(",")
    .map((part) => part.trim());
  const [named = "", instance, ...deeper] = place.split("\\");
  const host = /^(\.|\(local\))$/i.test(named) ? "localhost" : named.replace(/^\[(.*)\]$/, "$1");
  if (/^[^:]+:\d+$/.test(host)) {
    throw new SqlppError(
      "SETTINGS",
      `SQL Server puts a comma before the port. Write the server as ${host.replace(":", ",")}.`,
    );
  }
  const port = portText === undefined ? undefined : /^\d+$/.test(portText) ? Number(portText) : 0;
  if (port !== undefined && (port < 1 || port > 65_535)) {
    throw new SqlppError("SETTINGS", `The port in '${server}' must be a number from 1 to 65535.`);
  }
  if ((!/^[^\s:/\p{Cc}]+$/u.test(host) && !isIPv6(host)) || instance === "" || extra.length + deeper.length > 0) {
    throw new SqlppError(
      "SETTINGS",
      `'${server}' is not a server address. Write it as host, host,port or host\\instance.`,
    );
  }
  return { host, instance, port };
}
