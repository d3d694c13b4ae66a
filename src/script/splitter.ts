import { SqlppError } from "../errors.js";
import { readTextFile } from "../input/files.js";
import { LineSplitter } from "../input/lines.js";
import { type Command, readCommand } from "./commands.js";
import { readGoLine } from "./go-line.js";
import { findInclude, type OpenFile, realPathOf } from "./includes.js";
import { PendingBatch } from "./pending-batch.js";
import { ScriptError } from "./script-error.js";
import { type Place, type Step, showPlace } from "./steps.js";
import type { Variables } from "./variables.js";

/** A file, or text under a name of its own, such as `-Q` or piped input. */
export type Source =
  { readonly path: string } | { readonly name: string; readonly text: AsyncIterable<string> | Iterable<string> };

export interface SplitOptions {
  /** Without them the sqlcmd language is off, and only GO is read. */
  readonly variables: Variables | undefined;
  readonly encoding?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onNotice: (notice: string) => void;
  /** Told of each file that the script reads, or looked for in vain. */
  readonly onFile?: ((path: string) => void) | undefined;
}

/** A cheap test that lets most lines by. */
const MAY_BE_SPECIAL = /^\s*(?:[:!]|go|exit|quit)/i;
/** sqlcmd takes these without a colon. Here they count only between batches, where they cannot be a column. */
const BARE_QUIT = /^\s*(exit|quit);?\s*$/i;
const MOST_REPEATS = 2 ** 31 - 1;

/** Turns the text of scripts into steps. */
export class Splitter {
  /** Whether any source had more in it than white space. */
  sawText = false;
  readonly #options: SplitOptions;
  readonly #emit: (step: Step) => void;
  readonly #pending: PendingBatch;
  #quit = false;

  constructor(options: SplitOptions, emit: (step: Step) => void) {
    this.#options = options;
    this.#emit = emit;
    this.#pending = new PendingBatch(options.variables);
  }

  /** The end of a source ends its last batch. Variables carry over to the next. */
  async read(source: Source): Promise<void> {
    if (!this.#quit) await this.#readLines(source, []);
    if (!this.#quit) this.#endBatch(1);
  }

  async #readLines(source: Source, including: readonly OpenFile[]): Promise<void> {
    const { encoding, onNotice, onFile } = this.#options;
    const isFile = "path" in source;
    const file = isFile ? source.path : source.name;
    if (isFile) onFile?.(file);
    const chain = [...including, { name: file, realPath: isFile ? realPathOf(file) : undefined }];
    const splitter = new LineSplitter();
    let number = 0;
    const take = async (lines: readonly string[]): Promise<void> => {
      for (const line of lines) {
        const place = { file, line: ++number };
        const include = this.#quit ? undefined : this.#readLine(line, place);
        if (include !== undefined) await this.#include(include, chain, place);
      }
    };
    for await (const piece of isFile ? readTextFile(file, { encoding, onNotice }) : source.text) {
      if (this.#options.signal?.aborted) throw new SqlppError("CANCELLED", "Cancelled.");
      this.sawText ||= /\S/.test(piece);
      await take(splitter.write(piece));
      if (this.#quit) return;
      this.#pending.checkRoomFor(splitter.pendingLength, { file, line: number + 1 });
    }
    await take(splitter.end());
    this.#pending.checkClosed();
  }

  async #include(written: string, chain: readonly OpenFile[], place: Place): Promise<void> {
    const path = findInclude(written, chain, place, (tried) => this.#options.onFile?.(tried));
    try {
      await this.#readLines({ path }, chain);
    } catch (error) {
      throw error instanceof SqlppError && !(error instanceof ScriptError) && error.code === "INPUT"
        ? new ScriptError(place, error.message)
        : error;
    }
  }

  /** Gives the path of a file to include, if the line asks for one. */
  #readLine(line: string, place: Place): string | undefined {
    const { variables } = this.#options;
    if (!this.#pending.isOpen && MAY_BE_SPECIAL.test(line)) {
      const go = readGoLine(line);
      if (go) {
        if ("problem" in go) throw new ScriptError(place, go.problem);
        this.#endBatch(this.#repeatCount(go.count, place));
        if (go.rest) this.#pending.add(go.rest, place);
        return undefined;
      }
      const bareQuit = !this.#pending.firstCode && BARE_QUIT.test(line);
      const command =
        variables && (bareQuit ? ({ name: "quit", sendPending: false } as const) : readCommand(line, place));
      if (command) return this.#obey(command, variables, place);
    }
    this.#pending.add(line, place);
    return undefined;
  }

  #repeatCount(written: string | undefined, place: Place): number {
    if (written === undefined) return 1;
    const count = this.#options.variables?.expand(written, place) ?? written;
    if (!/^\d+$/.test(count) || Number(count) > MOST_REPEATS)
      throw new ScriptError(place, `the count after GO must be a whole number up to ${MOST_REPEATS}.`);
    // GO 0 runs once in Microsoft's editors.
    return Math.max(1, Number(count));
  }

  #obey(command: Command, variables: Variables, place: Place): string | undefined {
    const unsent = this.#pending.firstCode;
    switch (command.name) {
      case "r":
        return variables.expand(command.path, place);
      case "setvar":
        variables.set(
          command.variable,
          command.value === undefined ? undefined : variables.expand(command.value, place),
        );
        break;
      case "on-error":
        this.#emit({ kind: "on-error", action: command.action });
        break;
      case "connect": {
        if (unsent)
          throw new ScriptError(
            place,
            `the SQL from ${showPlace(unsent)} would run on the new server. Put GO before :connect.`,
          );
        const [server, user, password, timeout] = [
          command.server,
          command.flags.U,
          command.flags.P,
          command.flags.l,
        ].map((text, index) => (text === undefined ? undefined : variables.expand(text, place, index === 2)));
        if (timeout !== undefined && !/^\d{1,6}$/.test(timeout))
          throw new ScriptError(place, "-l takes a number of seconds.");
        this.#emit({
          kind: "connect",
          place,
          server: server as string,
          user,
          password,
          loginTimeoutSeconds: timeout === undefined ? undefined : Number(timeout),
        });
        break;
      }
      case "quit":
        if (command.sendPending) this.#endBatch(1);
        else if (unsent)
          this.#options.onNotice(
            `${showPlace(place)}: the script quits here, so the SQL from ${showPlace(unsent)} is not sent. Put GO before it to send that.`,
          );
        this.#quit = true;
        break;
    }
    return undefined;
  }

  #endBatch(repeat: number): void {
    const batch = this.#pending.take(repeat);
    if (batch) this.#emit(batch);
  }
}
