/** A whole number as `size` little-endian bytes, in two's complement. */
export function integer(value, size) {
  const bytes = Buffer.alloc(size);
  let rest = BigInt(value);
  for (let index = 0; index < size; index++, rest >>= 8n) bytes[index] = Number(rest & 0xffn);
  return bytes;
}

/** Joins buffers, and numbers that each stand for one byte. */
export const join = (...parts) =>
  Buffer.concat(parts.flat().map((part) => (typeof part === "number" ? Buffer.of(part) : part)));

export const utf16 = (text) => Buffer.from(text, "utf16le");

/** Bytes after their count, which takes `size` bytes. */
export const counted = (size, bytes) => join(integer(bytes.length, size), bytes);

/** Text after its count of characters, which takes `size` bytes. */
export const countedText = (size, text) => join(integer(text.length, size), utf16(text));
