const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** The text that XML content or an attribute stands for. */
export function xmlText(xml: string): string {
  return xml.replace(
    /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)|&(?:#(\d{1,7}|x[\da-fA-F]{1,6})|(\w{2,4}));/g,
    (match, data: string | undefined, code: string | undefined, name: string | undefined) => {
      if (code === undefined) return data ?? ENTITIES[name ?? ""] ?? match;
      const point = Number(`0${code}`);
      return point <= 0x10ffff ? String.fromCodePoint(point) : match;
    },
  );
}
