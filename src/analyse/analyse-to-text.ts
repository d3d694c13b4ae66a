import { analyseAll } from "./analyse.js";
import type { AnalyseOptions } from "./options.js";
import { textReport } from "./report/text.js";

/** The text report on some SQL or a log. It throws as `analyse` does. */
export function analyseToText(text: string, options: AnalyseOptions = {}, colour = false): string {
  const analyser = analyseAll(text, options);
  return textReport(analyser, analyser.ledger.all(), colour);
}
