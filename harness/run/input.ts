import { serialize } from "node:v8";
import type { InputOptions, Results, Settings } from "../../reports/results/schema.js";
import { knownWorkloads } from "../../workloads/registry.js";
import type { Workload } from "../../workloads/workload.js";
import { inspect } from "../inputs/graphs/analysis/inspect.js";
import { readInput, structureOf } from "../inputs/read.js";
import type { Site } from "../inputs/traces/figures.js";
import type { ReadTrace } from "../inputs/traces/read.js";
import { writeGraphFile, writeTraceFile } from "../lanes/input-files.js";
import { UsageError } from "../system/error.js";
import { publicPath } from "../system/privacy.js";
import { scratchPath, writeScratch } from "../system/processes/scratch.js";

type Taker = Pick<Workload, "name" | "takesInput" | "takesTrace">;

/** The user's `--input`, ready for the workers. */
export interface PlannedInput extends Pick<Results, "structure" | "trace"> {
  readonly settings: NonNullable<Settings["input"]>;
  readonly file: string;
  readonly recording?: ReadTrace;
  isTakenBy(workload: Taker): boolean;
  /** Writes it as the programs of other lanes read it, and returns the path. */
  writeForLanes(): string;
}

/** Results keep only so many sites of a list. */
const MOST_SITES = 50;
const busiest = (sites: readonly Site[]): Site[] => sites.slice(0, MOST_SITES);

export async function planInput(path: string, options: InputOptions): Promise<PlannedInput> {
  const read = await readInput(path, options);
  const file = scratchPath("input");
  const named = { file: publicPath(path), sha256: read.sha256, options };
  if (read.trace) {
    const { trace, reading } = read;
    if (reading.replayedEvents === 0) throw new UsageError(`${path}: all its blocks are larger than 1 GiB`);
    writeScratch(file, serialize({ trace }));
    return {
      settings: { ...named, nodes: reading.replayedEvents, edges: 0 },
      trace: {
        ...reading,
        sites: busiest(reading.sites),
        arenas: reading.arenas.map((arena) => ({ ...arena, sites: busiest(arena.sites) })),
      },
      recording: read,
      file,
      isTakenBy: ({ takesTrace }) => takesTrace === true,
      writeForLanes: () => writeTraceFile(trace),
    };
  }
  const { graph } = read.graph;
  writeScratch(file, serialize({ input: graph }));
  return {
    settings: { ...named, nodes: graph.nodes, edges: graph.targets.length },
    structure: structureOf(inspect(read.graph)),
    file,
    isTakenBy: ({ takesInput }) => takesInput === true,
    writeForLanes: () => writeGraphFile(graph),
  };
}

/** @param sizeFlag One that sets the size, if any was given. */
export function demandSuited(workloads: readonly Taker[], input: PlannedInput | undefined, sizeFlag?: string): void {
  const starved = workloads.find(({ takesTrace }) => takesTrace && !input?.trace);
  if (starved)
    throw new UsageError(`${starved.name} needs --input with a trace from heaptrack, mtrace or the malloc lab`);
  if (!input) return;
  if (!workloads.some(input.isTakenBy)) {
    const takers = knownWorkloads.filter(input.isTakenBy).map(({ name }) => name);
    const what = input.trace ? "a trace" : "--input";
    throw new UsageError(`none of these workloads takes ${what}. These do: ${takers.join(", ")}`);
  }
  if (sizeFlag && workloads.every(input.isTakenBy))
    throw new UsageError(`${sizeFlag} has no effect with --input, which sets the size`);
}
