import type { Format } from "../format.js";
import type { FormatName } from "../options.js";
import { box } from "./box.js";
import { classic } from "./classic.js";
import { csv, tsv } from "./delimited.js";
import { json, jsonl } from "./json.js";
import { markdown } from "./markdown.js";
import { raw } from "./raw.js";
import { text } from "./text.js";
import { vertical } from "./vertical.js";

export const FORMATS: Readonly<Record<FormatName, Format>> = {
  text,
  classic,
  box,
  vertical,
  markdown,
  csv,
  tsv,
  json,
  jsonl,
  raw,
};
