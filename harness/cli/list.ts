import type { Command } from "commander";
import { terminalTable } from "../../reports/export/terminal-layout.js";
import { formatCount } from "../../reports/text/units.js";
import { allocators } from "../../strategies/allocators/registry.js";
import { defaultStrategies, strategies } from "../../strategies/registry.js";
import type { Strategy } from "../../strategies/strategy.js";
import { defaultWorkloads, knownWorkloads } from "../../workloads/registry.js";
import { palette, print, printJson } from "./output.js";

function action({ json }: { json?: boolean }): void {
  const listed = {
    strategies: strategies.map((each) => ({ ...each, create: undefined, default: defaultStrategies.includes(each) })),
    workloads: knownWorkloads.map((each) => {
      const {
        name,
        reveals,
        size,
        phases,
        options,
        takesInput = false,
        takesTrace = false,
        takesThreads = false,
      } = each;
      return {
        name,
        reveals,
        size,
        phases,
        options,
        takesInput,
        takesTrace,
        takesThreads,
        default: defaultWorkloads.includes(each),
      };
    }),
    allocators: allocators.map(({ name, summary }, index) => ({ name, summary, default: index === 0 })),
  };
  if (json) {
    printJson(listed);
    return;
  }
  const starred = (each: { name: string; default: boolean }): string => each.name + (each.default ? " *" : "");
  const optionLines = ({ options = {} }: Pick<Strategy, "options">): string[] =>
    Object.entries(options).map(([name, option]) => `:${name}=${option.default}  ${option.summary}`);
  const strategyRows = listed.strategies.flatMap((each) => [
    [starred(each), each.summary],
    ...optionLines(each).map((line) => ["", line]),
  ]);
  const workloadRows = listed.workloads.flatMap((each) => [
    [starred(each), each.takesTrace ? "a trace" : `${formatCount(each.size.default)} ${each.size.unit}`, each.reveals],
    ...optionLines(each).map((line) => ["", "", line]),
  ]);
  print(`${terminalTable({ columns: ["Strategy", "What it is"], rows: strategyRows }, palette)}\n\n`);
  print(`${terminalTable({ columns: ["Workload", "Size", "What it reveals"], rows: workloadRows }, palette)}\n\n`);
  const allocatorRows = listed.allocators.map((each) => [starred(each), each.summary]);
  print(`${terminalTable({ columns: ["Allocator", "What it is"], rows: allocatorRows }, palette)}\n\n`);
  print("* is in the default run.");
}

export default function addList(program: Command): void {
  program
    .command("list")
    .description("list the strategies, workloads and allocators")
    .option("--json", "print them as JSON")
    .action(action);
}
