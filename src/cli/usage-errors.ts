// Rewords commander's errors: they point sqlcmd's users the right way, and never repeat a value that may be secret.
import { SqlppError } from "../errors.js";

const FORMATS = "Choose a format with -f, such as csv or tsv";
const ALWAYS_STDERR = "Errors always go to stderr, and with a data format messages do too";

const SQLCMD_FLAGS: Readonly<Record<string, string>> = {
  a: "Put Packet Size in --connection",
  A: "Give the admin port, as -S host,1434",
  c: "Batches always end at GO",
  e: "An error shows its own line, and --time marks each batch",
  E: "Integrated Security is not supported. Use -U 'DOMAIN\\user', or a SQL login",
  F: "Put HostNameInCertificate in --connection",
  g: "Always Encrypted columns show as bytes",
  G: 'Put "Authentication=Active Directory Default" in --connection',
  h: "Use --no-header to hide the header, or --help for help",
  H: "Put Workstation ID in --connection",
  I: "QUOTED_IDENTIFIER is always on, so leave it out",
  j: "Errors always show the server's own words",
  J: "Name the certificate's file in NODE_EXTRA_CA_CERTS",
  k: "Control characters are always made visible in tables",
  K: "Put ApplicationIntent in --connection",
  L: "It does not look for servers. Name one with -S",
  m: ALWAYS_STDERR,
  M: "Put MultiSubnetFailover=true in --connection",
  N: "Use --encrypt mandatory (the default), optional or strict",
  q: "Use -Q to run a query, or sqlpp repl for a prompt",
  r: ALWAYS_STDERR,
  R: "Values are spelled the same in every locale",
  s: FORMATS,
  u: "Output is always UTF-8",
  V: "Any error of level 11 or more exits 1, and --continue runs on after it. For the version, use --version",
  w: "Lines are never wrapped. Use --max-width to cut values, or -f vertical",
  W: `No line ends in padding. ${FORMATS}`,
  X: "Shell commands never run. -x turns off variables and commands",
  y: "Nothing is cut unless you give --max-width",
  Y: "Nothing is cut unless you give --max-width",
  z: "Change a password with ALTER LOGIN",
  Z: "Change a password with ALTER LOGIN",
};

function sqlcmdPointer(letter: string): string | undefined {
  return Object.hasOwn(SQLCMD_FLAGS, letter)
    ? `sqlcmd's -${letter} is not available here. ${SQLCMD_FLAGS[letter]}.`
    : undefined;
}

/** sqlcmd's `-h -1` would otherwise print the help and exit 0, having run nothing. */
export function refuseHeaderFlag(args: readonly string[]): void {
  if (
    args.some((argument, index) => /^-h-?\d+$/.test(argument === "-h" ? argument + (args[index + 1] ?? "") : argument))
  ) {
    throw new SqlppError("USAGE", sqlcmdPointer("h") as string);
  }
}

export function usageMessage(commanderText: string): string {
  const text = commanderText.replace(/^error: /, "").trim();
  const [, flag] = /^unknown option '(-[^-]|--[^=']*)/.exec(text) ?? [];
  const suggestion = /\n\((Did you mean .*)\)$/.exec(text)?.[1] ?? "See --help.";
  if (flag) return sqlcmdPointer(flag.slice(1)) ?? `Unknown option ${flag}. ${suggestion}`;
  const [sentence = ""] = text.split("\n(Did you mean");
  return `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}${sentence.endsWith(".") ? "" : `. ${suggestion}`}`;
}
