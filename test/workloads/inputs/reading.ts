import { parseInput } from "../../../workloads/inputs/read.js";

export const read = (content, name = "file.txt", options = {}) => parseInput(Buffer.from(content), name, options);

/** Every edge as "source>target". */
export function edgesOf({ graph, nameOf }) {
  return Array.from({ length: graph.nodes }, (_, vertex) =>
    [...graph.targets.subarray(graph.offsets[vertex], graph.offsets[vertex + 1])].map(
      (target) => `${nameOf(vertex)}>${nameOf(target)}`,
    ),
  )
    .flat()
    .join(" ");
}
