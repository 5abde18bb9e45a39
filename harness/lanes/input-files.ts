import type { Graph } from "../../workloads/data/graph.js";
import type { Trace } from "../../workloads/data/trace.js";
import { scratchPath, writeScratch } from "../system/processes/scratch.js";

/**
 * Writes a graph for programs to read, and returns the path: a line for each vertex, `WORDS EDGES OWNING TARGET...`.
 */
export function writeGraphFile({ nodes, offsets, targets, owning, sizes }: Graph): string {
  const lineOf = (_: unknown, vertex: number): string => {
    const edges = targets.subarray(offsets[vertex], offsets[vertex + 1]);
    return `${sizes[vertex]} ${edges.length} ${owning[vertex]} ${edges.join(" ")}`.trimEnd();
  };
  const path = scratchPath("graph.txt");
  writeScratch(path, `${Array.from({ length: nodes }, lineOf).join("\n")}\n`);
  return path;
}

const EVENTS_AT_ONCE = 2 ** 16;

/** The same for a trace: a line for each event, `SLOT BYTES`, and under a plan its `ROUTE`. */
export function writeTraceFile({ slots, bytes, routes }: Trace): string {
  const path = scratchPath("trace.txt");
  for (let first = 0; first < slots.length; first += EVENTS_AT_ONCE) {
    const lines = Array.from(
      slots.subarray(first, first + EVENTS_AT_ONCE),
      (slot, at) => `${slot} ${bytes[first + at]}${routes ? ` ${routes[first + at]}` : ""}\n`,
    );
    writeScratch(path, lines.join(""), "a");
  }
  return path;
}
