import { SqlppError } from "../errors.js";
import { checkBatchSize } from "./limits.js";
import { ScriptError } from "./script-error.js";
import type { Place } from "./steps.js";

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_-]*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
/** Anything else that starts with `$(`, such as `$(12.50)`, is data. */
export const REFERENCE: RegExp = new RegExp(String.raw`\$\((${NAME})\)`, "gu");

/** sqlpp's own secrets would otherwise be one PRINT away from the output. */
const SECRET = /^(SQLPP_PASSWORD|SQLPP_CONNECTION|SQLCMDPASSWORD)$/i;

export function isVariableName(name: string): boolean {
  return WHOLE_NAME.test(name);
}

/** sqlcmd's scripting variables. Lowest first: the environment, `-v`, `:setvar`. Names ignore case. */
export class Variables {
  readonly #env: Readonly<Record<string, string | undefined>>;
  readonly #set = new Map<string, string | undefined>();

  /** `assignments` are the `name=value` arguments of `-v`. */
  constructor(env: Readonly<Record<string, string | undefined>>, assignments: readonly string[]) {
    this.#env = env;
    for (const assignment of assignments) {
      const [, name = "", value = ""] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
      if (!isVariableName(name.trim())) {
        throw new SqlppError("USAGE", "A variable is written -v name=value, with a name of letters, digits, _ and -.");
      }
      this.set(name.trim(), /^".*"$/s.test(value) ? value.slice(1, -1).replaceAll('""', '"') : value);
    }
  }

  /** No value removes it. */
  set(name: string, value: string | undefined): void {
    this.#set.set(name.toLowerCase(), value);
  }

  #fromEnvironment(name: string): string | undefined {
    const key = Object.hasOwn(this.#env, name)
      ? name
      : Object.keys(this.#env).find((one) => one.toLowerCase() === name.toLowerCase());
    return key === undefined ? undefined : this.#env[key];
  }

  valueOf(name: string, place: Place, allowSecrets = false): string {
    const isSet = this.#set.has(name.toLowerCase());
    const value = isSet ? this.#set.get(name.toLowerCase()) : this.#fromEnvironment(name);
    if (value === undefined) {
      throw new ScriptError(
        place,
        `the variable $(${name}) is not defined. Give -v ${name}=value, or -x if it is not meant as a variable.`,
      );
    }
    if (!isSet && !allowSecrets && SECRET.test(name)) {
      throw new ScriptError(place, `$(${name}) holds the login's password, so only :connect may use it.`);
    }
    return value;
  }

  /** Replaces every reference in a command's argument. Values are not expanded again. */
  expand(text: string, place: Place, allowSecrets = false): string {
    let length = text.length;
    return text.replace(REFERENCE, (_, name: string) => {
      const value = this.valueOf(name, place, allowSecrets);
      length += value.length;
      checkBatchSize(length, place);
      return value;
    });
  }
}
