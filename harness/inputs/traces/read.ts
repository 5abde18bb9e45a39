import iconv from "iconv-lite";
import type { Trace } from "../../../workloads/data/trace.js";
import { encodingOf } from "../../system/files/decode.js";
import { excerpt, InputError } from "../../system/files/input-error.js";
import { Lines } from "../bytes/lines.js";
import { HEAD_BYTES, type Unpacked } from "../bytes/unpack.js";
import { TraceBuilder } from "./builder.js";
import { type Plan, TRACE_LIMITS, type TraceFigures } from "./figures.js";
import { type Planned, planOf } from "./plan.js";
import { noteIfAny, type TraceReader } from "./reader.js";

export interface TraceReading extends TraceFigures, Plan {
  readonly format: string;
  /** What was skipped or assumed. */
  readonly notes: string[];
}

export interface ReadTrace extends Pick<Planned, "routes"> {
  readonly trace: Trace;
  readonly reading: TraceReading;
}

export async function readTrace(
  file: Unpacked,
  { name: format, open }: TraceReader,
  limitBytes: number = TRACE_LIMITS.unpackedBytes,
): Promise<ReadTrace> {
  const builder = new TraceBuilder();
  const reader = open(builder);
  const read = (line: string, number: number): void => {
    try {
      if (reader.read(line)) return;
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, number) : error;
    }
    throw new InputError(`${excerpt(line)} is no line of the format ${format}`, number);
  };
  const lines = new Lines(read);
  const decoder = iconv.getDecoder(encodingOf(file.head.subarray(0, HEAD_BYTES)));
  for await (const piece of file.pieces(limitBytes))
    if (lines.add(decoder.write(piece)).rest.length > TRACE_LIMITS.lineLength)
      throw new InputError("the line is longer than 1 MiB", lines.number);
  // DOS tools leave a Ctrl-Z at the end.
  const last = lines.rest.replace("\x1a", "").trim();
  const isLineCut = last !== "" && (file.isCutOff() || !reader.isWhole(last));
  if (last !== "" && !isLineCut) read(last, lines.number);
  const figures = builder.figures();
  if (figures.allocations === 0) throw new InputError("it has no allocations");
  const gathered = builder.gathered();
  const { routes, ...plan } = planOf(gathered);
  const notes = [
    file.packing && `Unpacked with ${file.packing}.`,
    file.isCutOff() && "Its packed data is cut off, so blocks that were live there count as never freed.",
    isLineCut && `Skipped line ${lines.number}, ${excerpt(last)}, which has no line end and may be cut off.`,
    ...reader.notes(),
    ...noteIfAny(builder.hugeBlocks, "Blocks of more than 1 GiB, which the replay and the plan leave out"),
    figures.replayedEvents === TRACE_LIMITS.events &&
      figures.events > TRACE_LIMITS.events &&
      `The replay and the plan have only its first ${TRACE_LIMITS.events.toLocaleString("en-US")} events, since that is the limit.`,
    plan.sites.length > 0 && plan.sites[0].line === null && reader.linesAdvice,
  ];
  return {
    trace: gathered.trace,
    routes,
    reading: { format, notes: notes.filter((note) => typeof note === "string"), ...figures, ...plan },
  };
}
