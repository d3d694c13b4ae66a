// Preloaded into the command, so that a name is "not found" without any query leaving this machine.
require("node:dns").lookup = (hostname, ...rest) =>
  rest.at(-1)(Object.assign(new Error(`getaddrinfo ENOTFOUND ${hostname}`), { code: "ENOTFOUND" }));
