// Undoes the backslash escapes that loggers and debuggers write.

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "", t: "\t", '"': '"', "\\": "\\" };

/** The content of a string as C# or JSON writes it. */
export function unescapeString(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|[nrt"\\])/g, (match, code: string | undefined) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPES[match.charAt(1)] ?? match),
  );
}

/** The content of such a string, from just after its opening quote. */
export function restOfString(text: string): string {
  const end = text.search(/(?<!\\)"/);
  return unescapeString(end < 0 ? text : text.slice(0, end));
}

/** Turns a written-out `\n` into a line end, but not in a string literal, where it may be part of a path. */
export function restoreLineEnds(text: string): string {
  if (!text.includes("\\n")) return text;
  return text.replace(/^(?:--.*?(?:\\r)?\\n)+|'[^']*'|\\[nrt"]/g, (match) =>
    match.startsWith("'") ? match : unescapeString(match),
  );
}
