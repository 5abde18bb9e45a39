import { createHash } from "node:crypto";
import { basename } from "node:path";
import iconv from "iconv-lite";
import { type Structure, structureSchema } from "../../reports/results/structure.js";
import { UsageError } from "../system/error.js";
import { encodingOf } from "../system/files/decode.js";
import { InputError } from "../system/files/input-error.js";
import { chunksOf, MOST_BYTES } from "../system/files/read.js";
import { HEAD_BYTES, type Unpacked, unpacked } from "./bytes/unpack.js";
import { refuseForeign } from "./bytes/unread-formats.js";
import type { Inspection } from "./graphs/analysis/inspect.js";
import type { Input, ReadOptions } from "./graphs/input.js";
import { parseInput } from "./graphs/read.js";
import { readers } from "./graphs/registry.js";
import { type ReadTrace, readTrace } from "./traces/read.js";
import { traceReaders } from "./traces/registry.js";

/** What `--format` takes. */
export const formatNames: string = [...readers, ...traceReaders].map(({ name }) => name).join(", ");

export function structureOf(found: Inspection): Structure {
  return structureSchema.parse({ ...found, weakened: found.edgesToWeaken.length });
}

type Content = { readonly graph: Input; readonly trace?: undefined } | ReadTrace;

async function readGraph(file: Unpacked, name: string, options: ReadOptions): Promise<Input> {
  const pieces: Buffer[] = [];
  for await (const piece of file.pieces(MOST_BYTES)) pieces.push(piece);
  if (file.isCutOff()) throw new InputError(`its ${file.packing} data is cut off`);
  const input = parseInput(Buffer.concat(pieces.splice(0)), name, options, formatNames);
  const notes = [...(file.packing ? [`Unpacked with ${file.packing}.`] : []), ...input.reading.notes];
  return { ...input, reading: { ...input.reading, notes } };
}

/** Reads an allocation trace or a graph, whichever the bytes are. */
export async function readChunks(chunks: Generator<Buffer>, name: string, options: ReadOptions): Promise<Content> {
  const file = await unpacked(chunks);
  const start = file.head.subarray(0, HEAD_BYTES);
  const head = iconv.decode(start, encodingOf(start)).trimStart().replace(/\r\n?/g, "\n");
  const { format, ...others } = options;
  const reader = traceReaders.find((each) => (format ? each.name === format.toLowerCase() : each.recognises(head)));
  if (!reader && /^# strings: 0\n# ips: 0\s*$/.test(head))
    throw new InputError(
      "heaptrack recorded nothing. That happens with a script or a static program: record the dynamically linked program itself",
    );
  if (!reader && !format) for (const text of [start.toString("latin1"), head]) refuseForeign(text);
  if (!reader) return { graph: await readGraph(file, name, options) };
  const [stray] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
  if (stray) throw new InputError(`--${stray} is for graphs, and this is a trace from ${reader.name}`);
  return readTrace(file, reader);
}

export async function readInput(path: string, options: ReadOptions): Promise<Content & { readonly sha256: string }> {
  const hash = createHash("sha256");
  function* hashed(): Generator<Buffer> {
    for (const chunk of chunksOf(path)) {
      hash.update(chunk);
      yield chunk;
    }
  }
  const chunks = hashed();
  try {
    return { ...(await readChunks(chunks, basename(path), options)), sha256: hash.digest("hex") };
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${path}: ${error.message}`) : error;
  } finally {
    chunks.return(undefined);
  }
}
