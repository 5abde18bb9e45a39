import type { Graph } from "../../workloads/inputs/graph.js";
import { scratchPath, writeScratch } from "../files/scratch.js";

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
