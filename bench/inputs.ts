import { palette, print, tell } from "../harness/cli/output.js";
import { scratchPath, writeScratch } from "../harness/system/processes/scratch.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import { Random } from "../workloads/common/random.js";
import { type Edge, WRITERS } from "./input-writers.js";
import { type Inspected, scalingRow, timeInspect } from "./inspecting.js";

// What `inspect --json` takes on random graphs of four edges a node: `npm run bench:inputs -- [FORMAT...]`.

function measure(format: string, count: number): Inspected {
  const [random, nodes, path] = [new Random(1), count / 4, scratchPath("graph")];
  const edges = Array.from({ length: count }, (): Edge => [random.below(nodes), random.below(nodes)]);
  const content = WRITERS[format](edges, nodes);
  writeScratch(path, typeof content === "string" ? content : JSON.stringify(content));
  return timeInspect(path, { format, edges: count });
}

const named = process.argv.slice(2);
const rows = (named.length > 0 ? named : Object.keys(WRITERS)).map((format) => {
  tell(format);
  return scalingRow(format, measure(format, 100_000), measure(format, 1_000_000));
});
print(terminalTable({ columns: ["Format", "100,000 edges", "1,000,000", "Factor", "Peak RSS"], rows }, palette));
