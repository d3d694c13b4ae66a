import { DONE, type Format } from "../format.js";
import { jsonParameters } from "./json-parameters.js";
import { statementEntry } from "./statement-entry.js";

// Prisma's own stdout, then the three lines that its manual prints from the `query` event.
const OPENING = /\bprisma:query |^Query: (?=(?:SELECT|INSERT INTO|UPDATE|DELETE FROM) \[\w+\]\.\[\w+\][. ])/;
const DETAIL = /^(?:Params: (\[.*)|Duration: (\d+(?:\.\d+)?) ?ms)/;

export const prisma: Format = (line, log) => {
  const { ledger } = log;
  const detail = ledger.held?.orm === "prisma" && DETAIL.exec(line.text);
  if (detail && ledger.held) {
    const parameters = jsonParameters(detail[1] ?? "", 1, "P");
    if (parameters.length > 0) ledger.held.parameters = parameters;
    if (detail[2]) ledger.held.elapsedMs = Number(detail[2]);
    return DONE;
  }
  const opening = OPENING.exec(line.text);
  if (!opening) return undefined;
  return statementEntry(line, opening, log, {
    record(command) {
      command.orm = "prisma";
      ledger.hold(ledger.prepare(command));
    },
  });
};
