import { openSession } from "../connection/target.js";
import { describe } from "../scratchpad/describe.js";
import { announce, chooseTarget } from "./choose-target.js";
import type { ConnectionFlags } from "./connection-flags.js";
import { EXIT, reportFailure } from "./exit.js";
import { interruptible } from "./interrupt.js";
import { printEvents } from "./print-events.js";
import { showProgress } from "./progress.js";
import type { TableFlags } from "./table-flags.js";

export function runDescribe(name: string | undefined, flags: ConnectionFlags & TableFlags): Promise<number> {
  return interruptible(async (signal) => {
    try {
      const session = await openSession(announce(await chooseTarget(flags)), signal);
      const endProgress = showProgress(() => "reading the catalog");
      const events = await describe(session, name, signal).finally(() => {
        endProgress();
        return session.close();
      });
      await printEvents(events, flags, signal);
      return EXIT.ok;
    } catch (error) {
      return reportFailure(error);
    }
  });
}
