import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { terminalTable } from "../../reports/export/terminal.js";
import { formatBytes, formatTime } from "../../reports/text/units.js";
import { Random } from "../../workloads/common/random.js";
import { palette, print, tell } from "../cli/output.js";
import { built } from "../files/own-files.js";
import { scratchPath, writeScratch } from "../files/scratch.js";
import { type Edge, WRITERS } from "./input-writers.js";

// What `inspect --json` takes on random graphs of four edges a node: `npm run bench:inputs -- [FORMAT...]`.

const SAY_PEAK =
  'data:text/javascript,process.on("exit",()=>process.stderr.write(String(process.resourceUsage().maxRSS)))';

function measure(format: string, count: number): { ms: number; peakBytes: number } {
  const [random, nodes, path] = [new Random(1), count / 4, scratchPath("graph")];
  const edges = Array.from({ length: count }, (): Edge => [random.below(nodes), random.below(nodes)]);
  const content = WRITERS[format](edges, nodes);
  writeScratch(path, typeof content === "string" ? content : JSON.stringify(content));
  const command = ["--import", SAY_PEAK, fileURLToPath(built("harness/cli/main.js")), "inspect", path, "--json"];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 30 });
  const ms = performance.now() - start;
  rmSync(path);
  const found = status === 0 ? JSON.parse(stdout) : {};
  if (found.format !== format || found.edges !== count) throw new Error(`${format} was misread: ${stderr}`);
  return { ms, peakBytes: 1024 * Number(stderr) };
}

const named = process.argv.slice(2);
const rows = (named.length > 0 ? named : Object.keys(WRITERS)).map((format) => {
  tell(format);
  const [small, large] = [measure(format, 100_000), measure(format, 1_000_000)];
  return [
    format,
    formatTime(small.ms),
    formatTime(large.ms),
    (large.ms / small.ms).toFixed(1),
    formatBytes(large.peakBytes),
  ];
});
print(terminalTable({ columns: ["Format", "100,000 edges", "1,000,000", "Factor", "Peak RSS"], rows }, palette));
