import { commandLine, runCommand, shellWord } from "../results/command.js";
import { measuredName } from "../results/names.js";
import { hasRun, partsOf } from "../results/parts.js";
import type { Environment, Results } from "../results/schema.js";
import { formatBytes, formatList, plural } from "../text/units.js";
import { lacksText } from "../text/warnings.js";
import { type Block, paragraph, type Section } from "./blocks.js";
import type { Edition } from "./edition.js";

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

/** Where a run was measured, in one sentence. */
export function machineLine(results: Results): string {
  const parts = partsOf(results).map(({ environment }) => {
    const compilers = (environment.lanes ?? []).flatMap(({ about }) => about.compiler ?? []);
    const tools = [`ownbench ${environment.ownbench}`, `Node ${environment.node}`, ...compilers];
    return `${machineText(environment)}, with ${formatList(tools)}`;
  });
  return `It was measured on ${[...new Set(parts)].join("; and on ")}.`;
}

/** The user's files that a run names. Modules and policies are those that `--sources` copies. */
function filesOf({ settings, stress }: Results): { modules: string[]; others: string[] } {
  const pathsIn = (specs: readonly (string | undefined)[]): string[] => [
    ...new Set(specs.flatMap((spec) => spec?.match(/(?<=^|:allocator=)\.\/.*?(?=:[\w-]+=|$)/g) ?? [])),
  ];
  const { strategies, workloads, allocator, input, programs = [], malloc, against } = settings;
  return {
    modules: pathsIn([...strategies, ...workloads, allocator, ...(stress?.strategies ?? [])]),
    others: pathsIn([input?.file, ...programs, malloc, against]),
  };
}

export function repeatBlocks(results: Results, { sources }: Edition): Block[] {
  const { settings, stress, environment } = results;
  const { modules, others } = filesOf(results);
  const lacking = [...(sources ? [] : modules), ...others];
  const commands = [
    ...(hasRun(results) ? [runCommand(settings, environment.os)] : []),
    ...(stress
      ? [commandLine("stress", { "-s": stress.strategies.join(","), "--seed": stress.seed }, stress.environment.os)]
      : []),
  ];
  const steps = [
    ...(sources?.folder ? [`cd ${shellWord(`./${sources.folder}`, environment.os)}`] : []),
    ...commands.map((command) => `npx ${command}`),
  ];
  const installed = formatList(["ownbench", ...(sources?.packages ?? [])]);
  const where =
    sources && modules.length > 0
      ? `The sources of ${formatList(modules)} are beside this report. Copy its folder into a project that has ${installed} installed, and run this in the copy:`
      : "Run this in a project that has ownbench installed:";
  const needs = `It needs ${formatList(lacking)}, which ${lacking.length > 1 ? "are" : "is"} not part of this report.`;
  return [...paragraph(where), { kind: "code", text: steps.join("\n") }, ...paragraph(lacking.length > 0 ? needs : "")];
}

/** The strategies, the method, the environment and the commands that repeat the run. */
export function provenanceSections(results: Results, edition: Edition): Section[] {
  const { settings, workloads, strategies } = results;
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
      blocks: [
        {
          kind: "facts",
          facts: strategies.map((each) => [
            each.name,
            each.summary + (measuredName(each) === each.name ? "" : `. It was measured as ${measuredName(each)}`),
          ]),
        },
      ],
    },
    ...method,
    { id: "environment", heading: "Environment", blocks: [...environmentBlocks(results), ...inputFacts] },
    { id: "repeat", heading: "To repeat this run", blocks: repeatBlocks(results, edition) },
  ];
}
