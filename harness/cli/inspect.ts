import type { Command } from "commander";
import type { InputOptions } from "../../reports/results/schema.js";
import { printable } from "../../reports/text/escape.js";
import { formatCount, plural } from "../../reports/text/units.js";
import { type Inspection, inspect } from "../../workloads/inputs/inspect.js";
import { readInput } from "../files/input-file.js";
import { inputOptionsOf, withInputOptions } from "./options.js";
import { print, printJson } from "./output.js";

const MOST_SHOWN = 12;

function describe(found: Inspection): string[] {
  const { columns, exampleCycle: cycle, edgesToWeaken: weaken } = found;
  const fact = (label: string, text: string | false | undefined): string[] => (text ? [label.padEnd(14) + text] : []);
  const steps =
    cycle.length > MOST_SHOWN
      ? [...cycle.slice(0, MOST_SHOWN), `(${formatCount(cycle.length - MOST_SHOWN)} more)`]
      : cycle;
  const cure = [
    "",
    `${found.exampleIsShortest ? "A shortest cycle" : "The shortest cycle found"}: ${[...steps, cycle[0]].join(" -> ")}`,
    `To stop the leak, make ${weaken.length === 1 ? "this edge" : `these ${formatCount(weaken.length)} edges`} non-owning:`,
    ...weaken.slice(0, MOST_SHOWN).map(([source, target]) => `  ${source} -> ${target}`),
    ...(weaken.length > MOST_SHOWN
      ? [`  and ${formatCount(weaken.length - MOST_SHOWN)} more, which --json lists`]
      : []),
  ];
  return [
    ...fact("Format", found.format + (found.undirected ? ", each edge both ways" : "")),
    ...fact("Encoding", found.encoding),
    ...fact("Separator", found.separator),
    ...fact("Header", found.header !== undefined && (found.header ? "yes" : "no")),
    ...fact("Columns", columns && `${columns.source} -> ${columns.target}`),
    ...found.notes.flatMap((note) => fact("Note", note)),
    "",
    ...fact("Nodes", formatCount(found.nodes)),
    ...fact(
      "Edges",
      `${formatCount(found.edges)} (${formatCount(found.nonOwningEdges)} non-owning, ${plural(found.selfLoops, "self-loop")})`,
    ),
    ...fact("Depth", formatCount(found.depth)),
    ...fact("Shared nodes", formatCount(found.sharedNodes)),
    ...fact(
      "Cycles",
      found.cycles > 0 ? `${plural(found.cycles, "group")} of ${plural(found.nodesOnCycles, "node")} in all` : "none",
    ),
    ...fact(
      "Leak",
      `reference counting would leak ${formatCount(found.leakedNodes)} of ${plural(found.nodes, "node")}`,
    ),
    ...(found.cycles > 0 ? cure : []),
  ];
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("say how an input is read, what it holds and what reference counting would leak")
    .argument("<file>", "an edge list, DOT, JSON or a heap snapshot")
    .option("--json", "print it as JSON");
  withInputOptions(command).action((file: string, flags: InputOptions & { json?: boolean }) => {
    const found = inspect(readInput(file, inputOptionsOf(flags)));
    if (flags.json) printJson(found);
    else print(describe(found).map(printable).join("\n"));
  });
}
