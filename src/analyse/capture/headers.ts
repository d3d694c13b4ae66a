const LEVEL = "TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL|VRB|DBG|INF|WRN|ERR|FTL|Verbose|Debug|Information|Warning";
const TIME = String.raw`(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4},?[T ])?\d\d?:\d\d:\d\d`;
const CONSOLE_LEVEL = String.raw`(?:trce|dbug|info|warn|fail|crit): |<\d>\w`;

const HEADER = new RegExp(String.raw`^(?:\[?${TIME}|${CONSOLE_LEVEL}|\[(?:${LEVEL})\] (?!AS )|(?:${LEVEL}) ?[:|[])`);
const CERTAIN_HEADER = new RegExp(
  String.raw`^(?:\[?${TIME}.{0,30}?\b(?:${LEVEL}|Error|${CONSOLE_LEVEL})|${CONSOLE_LEVEL})`,
);

/** Whether a line begins as loggers begin an entry: with a time or a level. */
export function isLogHeader(text: string): boolean {
  return HEADER.test(text);
}

/** A stricter test, for the inside of a string or a document, where a line may well begin with a date. */
export function interrupts(text: string): boolean {
  return CERTAIN_HEADER.test(text);
}

/** The first line of a .NET exception, or a frame of its stack. */
export function isException(text: string): boolean {
  return /^\s{0,40}(?:(?:\w{1,80}\.){1,12}\w{0,80}Exception\b[ :]|at \w{1,80}[.+][\w.+<>`[\],|$]{1,400}\()/.test(text);
}

/** Times and counters in a prefix change from line to line, so any digit matches any other. */
export function hasMargin(text: string, margin: string): boolean {
  if (text.startsWith(margin)) return true;
  if (text.length < margin.length) return false;
  for (let at = 0; at < margin.length; at++) {
    if (text[at] !== margin[at] && !(isDigit(text.charCodeAt(at)) && isDigit(margin.charCodeAt(at)))) return false;
  }
  return true;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}
