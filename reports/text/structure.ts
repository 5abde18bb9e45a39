import type { Structure } from "../results/structure.js";
import { type Table, tableOf } from "./table.js";
import { formatBytes, formatCount, formatList, plural } from "./units.js";

// The words for an input, which `inspect`, `run` and the report share.

export type Fact = readonly [label: string, text: string];

export function readingFacts({ format, undirected, encoding, separator, header, columns, notes }: Structure): Fact[] {
  const facts: [string, string | false | undefined][] = [
    ["Format", format + (undirected ? ", each edge both ways" : "")],
    ["Encoding", encoding],
    ["Separator", separator],
    ["Header", header !== undefined && (header ? "yes" : "no")],
    ["Columns", columns && `${columns.source} -> ${columns.target}`],
    ...notes.map((note): [string, string] => ["Note", note]),
  ];
  return facts.flatMap(([label, text]) => (text ? [[label, text] as const] : []));
}

const amountText = ({ nodes, bytes }: { nodes: number; bytes: number }): string =>
  plural(nodes, "node") + (bytes > 0 ? `, ${formatBytes(bytes)}` : "");

export function leakFacts({ format, nodes, leakedNodes, leakedByProgram, leakedByEngine }: Structure): Fact[] {
  if (leakedNodes === null) return [["Leak", "unknown, since its links were not followed"]];
  const whole = `reference counting would leak ${formatCount(leakedNodes)} of ${plural(nodes, "node")}`;
  const leak: Fact = ["Leak", format === "json" ? `${whole}, since a tree cannot leak` : whole];
  if (!leakedByProgram || !leakedByEngine?.nodes) return [leak];
  return [
    leak,
    ["The program's", `${amountText(leakedByProgram)}, its libraries and its runtime's JavaScript included`],
    ["The engine's", `${amountText(leakedByEngine)}, such as code and hidden classes. No field of yours cures those`],
  ];
}

export function classesTable({ leakedClasses = [] }: Structure): Table {
  return tableOf(leakedClasses, [
    ["Class", ({ name }) => name],
    ["Leaked, with its data", amountText],
  ]);
}

const MOST_CURES = 5;

export function cureSentences({ cures = [] }: Structure): string[] {
  return cures.slice(0, MOST_CURES).map(({ fields: [first, ...others], cycles, freedNodes, freedBytes }) => {
    const through = `${plural(cycles, "cycle")} ${cycles === 1 ? "runs" : "run"} through ${first}.`;
    if (freedNodes === 0)
      return `${through} Other cycles hold the same objects, so to weaken it frees nothing by itself.`;
    const freed =
      freedBytes > 0
        ? `${formatBytes(freedBytes)} is`
        : `${plural(freedNodes, "node")} ${freedNodes === 1 ? "is" : "are"}`;
    return `${through} Make ${formatList(["that field", ...others])} weak, and ${freed} freed.`;
  });
}

/** The nodes of a cycle, with words in place of those that were left out. */
export function cycleSteps({
  nodes,
  omitted,
  fields,
}: Structure["leadingCycles"][number]): { name: string; field?: string }[] {
  const steps = nodes.map((name, index) => ({ name, field: fields?.[index] }));
  return omitted > 0
    ? steps.toSpliced(nodes.length >> 1, 0, { name: `(${formatCount(omitted)} more)`, field: undefined })
    : steps;
}
