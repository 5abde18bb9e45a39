import { unpacked } from "../../../harness/inputs/bytes/unpack.js";
import { parseInput } from "../../../harness/inputs/graphs/read.js";
import { readChunks } from "../../../harness/inputs/read.js";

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

function* inPieces(bytes, pieceBytes) {
  for (let at = 0; at < bytes.length; at += pieceBytes) yield bytes.subarray(at, at + pieceBytes);
}

/** As a file is read: unpacked, and as a trace if it is one. */
export const readFile = (content, pieceBytes = 2 ** 16) =>
  readChunks(inPieces(Buffer.from(content), pieceBytes), "file.txt", {});

export const unpack = (content) => unpacked(inPieces(content, 2 ** 16));
