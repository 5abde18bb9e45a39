import { commandLine, runCommand } from "../results/command.js";
import { partsOf } from "../results/parts.js";
import type { Environment, Results } from "../results/schema.js";
import { formatBytes, formatList, plural } from "../text/units.js";
import { lacksText } from "../text/warnings.js";
import type { Block, Section } from "./blocks.js";

const METHOD: [string, string][] = [
  [
    "Time",
    "Each strategy runs each workload in a fresh process. The processes take turns in short slices, on one CPU where that is possible. This is repeated at least three times, and a ratio is the geometric mean of those repetitions. A strategy's own pauses count in full.",
  ],
  [
    "Intervals",
    "Each ratio has a 95% t interval across the repetitions. Among many intervals, expect a few to miss. same means that it lies within the noise threshold, which is 5% unless --noise says otherwise. faster and slower mean that it excludes 1, and that the ratio is beyond the threshold. unresolved is neither.",
  ],
  [
    "Memory",
    "From a separate, untimed pass, and exact: nodes, headers, counts, side tables and work stacks in a linear heap. Figures marked ~ are what survives a forced V8 collection, and so leave out uncollected garbage.",
  ],
  [
    "Pauses",
    "From another pass that times every ownership operation. Each counts with its best time over several rounds. V8's pauses move about, so there the median round's longest is shown.",
  ],
  [
    "Correctness",
    "Every iteration's checksum must match an independent model. A strategy that fails gets no time, and one that leaks never wins.",
  ],
  [
    "Scope",
    "Strategies without an @ in their names are written in TypeScript and compiled by V8, and may rank differently in C++ or Rust. Those with one belong to another lane: a program in another language, which also counted their memory.",
  ],
];

export function machineText({ cpu, cores, memoryBytes, os, arch }: Environment): string {
  return `${cpu}, ${plural(cores, "core")}, ${formatBytes(memoryBytes)}, ${os} on ${arch}`;
}

function environmentBlocks(results: Results): Block[] {
  const parts = partsOf(results);
  return parts.map(({ startedAt, environment, workloads }): Block => {
    const { node, v8, ownbench, pinned, jobs = 1, workerFlags } = environment;
    const facts: [string, string][] = [
      ["Machine", machineText(environment)],
      ["Versions", `Node ${node}, V8 ${v8}, ownbench ${ownbench}`],
      ["Started", startedAt],
    ];
    if (environment.label) facts.unshift(["Label", environment.label]);
    if (environment.git)
      facts.push(["Commit", environment.git.commit + (environment.git.dirty ? ", with changes" : "")]);
    if (workloads.length > 0)
      facts.push(
        ["Jobs", `${plural(jobs, "workload")} at a time`],
        ["Workers", `${pinned ? "pinned to one CPU" : "not pinned"}, ${workerFlags.join(" ")}`],
      );
    if (environment.lacks) facts.push(["Platform", lacksText(environment)]);
    for (const { title, about } of environment.lanes ?? []) {
      const text = Object.entries(about).map(([name, value]) => `${name}: ${value}`);
      if (text.length > 0) facts.push([title, text.join("; ")]);
    }
    return { kind: "facts", facts: parts.length > 1 ? [["Workloads", formatList(workloads)], ...facts] : facts };
  });
}

/** The strategies, the method, the environment and the commands that repeat the run. */
export function provenanceSections(results: Results): Section[] {
  const { settings, stress, workloads, strategies } = results;
  const commands = [
    ...(workloads.length > 0 ? [runCommand(settings, results.environment.os)] : []),
    ...(stress
      ? [commandLine("stress", { "-s": stress.strategies.join(","), "--seed": stress.seed }, stress.environment.os)]
      : []),
  ];
  const { input } = settings;
  const inputFacts: Block[] = input
    ? [
        {
          kind: "facts",
          facts: [
            [
              "Input",
              `${input.file}: ${results.trace ? plural(input.nodes, "event") : `${plural(input.nodes, "node")}, ${plural(input.edges, "edge")}`}, SHA-256 ${input.sha256}`,
            ],
          ],
        },
      ]
    : [];
  const method: Section[] =
    workloads.length > 0 ? [{ id: "method", heading: "Method", blocks: [{ kind: "facts", facts: METHOD }] }] : [];
  return [
    {
      id: "strategies",
      heading: "Strategies",
      blocks: [{ kind: "facts", facts: strategies.map(({ name, summary }) => [name, summary]) }],
    },
    ...method,
    { id: "environment", heading: "Environment", blocks: [...environmentBlocks(results), ...inputFacts] },
    { id: "repeat", heading: "To repeat this run", blocks: [{ kind: "code", text: commands.join("\n") }] },
  ];
}
