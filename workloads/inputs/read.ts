import { decode } from "./decode.js";
import { looksLikeDot, readDot } from "./dot.js";
import { readEdgeList } from "./edge-list.js";
import { readHeapSnapshot } from "./heap-snapshot.js";
import { FORMATS, type Format, InputError, type Parsed, type Reading, type ReadOptions } from "./input.js";
import { readJson } from "./json.js";

export interface Input extends Parsed {
  readonly reading: Reading;
}

const READERS: Record<Format, (text: string, options: ReadOptions) => Parsed> = {
  edges: readEdgeList,
  dot: readDot,
  json: readJson,
  heapsnapshot: readHeapSnapshot,
};

/** File extensions, which `--format` accepts too. */
const ALIASES = new Map<string, Format>([
  ...FORMATS.map((format): [string, Format] => [format, format]),
  ["csv", "edges"],
  ["tsv", "edges"],
  ["edgelist", "edges"],
  ["gv", "dot"],
  ["jsonl", "json"],
  ["ndjson", "json"],
]);

/** Content decides where it is unmistakable, and the extension where it is not. */
function detect(text: string, fileName: string): Format {
  const named = ALIASES.get(fileName.slice(fileName.lastIndexOf(".") + 1).toLowerCase());
  const head = text.trimStart().slice(0, 1024);
  if (/^\{\s*"snapshot"\s*:\s*\{/.test(head) && /"node_fields"/.test(head)) return "heapsnapshot";
  if (looksLikeDot(text)) return "dot";
  // An edge list may have ids such as [dbo].[orders], but hardly one that starts as JSON does.
  if (/^(\{\s*["}]|\[\s*[[{"])/.test(head)) return named === "heapsnapshot" ? named : "json";
  return named ?? (/^\[\s*(\]|-?\d[\d.eE+-]*\s*,|\d+\s*\]\s*$|true|false|null)/.test(head) ? "json" : "edges");
}

function demandFitting(format: Format, options: ReadOptions): void {
  const foreign = (["separator", "header", "source", "target"] as const).find((name) => options[name] !== undefined);
  if (foreign && format !== "edges")
    throw new InputError(`--${foreign} is for edge lists, and this is read as ${format}`);
  if (options.undirected && format !== "edges" && format !== "dot") {
    throw new InputError(`--undirected is for edge lists and DOT, and this is read as ${format}`);
  }
}

export function parseInput(bytes: Buffer, fileName: string, options: ReadOptions = {}): Input {
  const { text, encoding } = decode(bytes, options.encoding);
  if (!/\S/.test(text)) throw new InputError("it is empty");
  const format = options.format === undefined ? detect(text, fileName) : ALIASES.get(options.format.toLowerCase());
  if (!format) throw new InputError(`--format must be one of ${FORMATS.join(", ")}, not "${options.format}"`);
  demandFitting(format, options);

  const parsed = READERS[format](text, options);
  if (parsed.graph.nodes === 0) throw new InputError("it has no nodes");
  const notes = [...(parsed.reading.notes ?? [])];
  if (encoding === "windows-1252" && !options.encoding)
    notes.push("Not UTF-8, so taken as Windows-1252. --encoding overrides that.");
  return { ...parsed, reading: { format, encoding, undirected: false, ...parsed.reading, notes } };
}
