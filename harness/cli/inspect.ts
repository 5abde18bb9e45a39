import type { Command } from "commander";
import { factLines, traceText } from "../../reports/export/terminal.js";
import { terminalTable } from "../../reports/export/terminal-layout.js";
import type { InputOptions } from "../../reports/results/schema.js";
import type { Structure } from "../../reports/results/structure.js";
import { printable } from "../../reports/text/escape.js";
import {
  classesTable,
  cureSentences,
  cycleSteps,
  type Fact,
  leakFacts,
  readingFacts,
} from "../../reports/text/structure.js";
import { formatCount, plural } from "../../reports/text/units.js";
import { type Inspection, inspect } from "../inputs/graphs/analysis/inspect.js";
import { readInput, structureOf } from "../inputs/read.js";
import { inputOptionsOf, withInputOptions } from "./options.js";
import { columns, palette, print, printJson } from "./output.js";

const MOST_SHOWN = 12;

function edgeLines({ exampleCycle: cycle, exampleIsShortest, edgesToWeaken: weaken }: Inspection): string[] {
  const steps =
    cycle.length > MOST_SHOWN
      ? [...cycle.slice(0, MOST_SHOWN), `(${formatCount(cycle.length - MOST_SHOWN)} more)`]
      : cycle;
  return [
    `${exampleIsShortest ? "A shortest cycle" : "The shortest cycle found"}: ${[...steps, cycle[0]].join(" -> ")}`,
    `To stop the leak, make ${weaken.length === 1 ? "this edge" : `these ${formatCount(weaken.length)} edges`} non-owning:`,
    ...weaken.slice(0, MOST_SHOWN).map(([source, target]) => `  ${source} -> ${target}`),
    ...(weaken.length > MOST_SHOWN
      ? [`  and ${formatCount(weaken.length - MOST_SHOWN)} more, which --json lists`]
      : []),
  ].map(printable);
}

function fieldLines(structure: Structure): string[] {
  const cures = cureSentences(structure);
  const examples = structure.leadingCycles.map((cycle) => [
    ...cycleSteps(cycle).map(({ name }) => name),
    cycle.nodes[0],
  ]);
  const lines = cures.flatMap((cure, index) => [
    cure,
    ...(examples[index] ? [`  ${examples[index].join(" -> ")}`] : []),
  ]);
  const none = ["No cycle runs through the fields of the program's own objects."];
  return [...(cures.length > 0 ? lines : none).map(printable), "", terminalTable(classesTable(structure), palette)];
}

function describe(found: Inspection): string[] {
  const structure = structureOf(found);
  const counts: Fact[] = [
    ["Nodes", formatCount(found.nodes)],
    [
      "Edges",
      `${formatCount(found.edges)} (${formatCount(found.nonOwningEdges)} non-owning, ${plural(found.selfLoops, "self-loop")})`,
    ],
    ["Depth", formatCount(found.depth)],
    ["Shared nodes", formatCount(found.sharedNodes)],
    [
      "Cycles",
      found.leakedNodes === null
        ? "unknown"
        : found.cycles > 0
          ? `${plural(found.cycles, "group")} of ${plural(found.nodesOnCycles, "node")} in all`
          : "none",
    ],
  ];
  const cure = found.cycles === 0 ? [] : ["", ...(found.cures ? fieldLines(structure) : edgeLines(found))];
  return [...factLines(readingFacts(structure)), "", ...factLines([...counts, ...leakFacts(structure)]), ...cure];
}

export default function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description(
      "say how an input is read and what it holds, where an arena would fit a trace, and what counts would leak of a graph",
    )
    .argument("<file>", "an allocation trace, a graph, a document or a heap snapshot")
    .option("--json", "print it as JSON");
  withInputOptions(command).action(async (file: string, flags: InputOptions & { json?: boolean }) => {
    const read = await readInput(file, inputOptionsOf(flags));
    const found = read.trace ? read.reading : inspect(read.graph);
    if (flags.json) printJson(found);
    else if ("nodes" in found) print(describe(found).join("\n"));
    else print(traceText(found, palette, columns));
  });
}
