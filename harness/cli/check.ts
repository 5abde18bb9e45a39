import type { Command } from "commander";
import { checkLines } from "../../reports/export/terminal.js";
import type { Check } from "../../reports/results/schema.js";
import { printable } from "../../reports/text/escape.js";
import { plural } from "../../reports/text/units.js";
import { isGuest } from "../lanes/guests.js";
import { planRun } from "../measure/planning/plan.js";
import { checkWorkload } from "../sanitizer/check-workload.js";
import { checkStrategy, planStress, STRESS_TIMEOUT_SECONDS } from "../stress/stress.js";
import { UsageError } from "../usage-error.js";
import { seedOption, sizeOption, strategiesOption, timeoutOption, workloadsOption } from "./options.js";
import { EXIT, palette, print } from "./output.js";
import { withProgress } from "./progress.js";

interface Flags {
  readonly strategies?: string[];
  readonly workloads?: string[];
  readonly size?: number;
  readonly seed?: number;
  readonly timeout?: number;
}

type Subject = readonly [name: string, check: (signal: AbortSignal) => Promise<Check[]>];

async function subjectsOf({ strategies, workloads, size, seed, timeout }: Flags): Promise<Subject[]> {
  const timeoutSeconds = timeout ?? STRESS_TIMEOUT_SECONDS;
  const guest = strategies?.find(isGuest);
  if (guest) throw new UsageError(`${guest} cannot be checked: the checked heap is for TypeScript`);
  if (workloads) {
    const { steps } = await planRun({ all: true, strategies, workloads, size, seed, timeoutSeconds });
    return steps.map((step) => [step.workload.name, (signal) => checkWorkload(step, { timeoutSeconds, signal })]);
  }
  if (!strategies) throw new UsageError("a required option is missing: -s for a strategy, or -w for a workload");
  if (size !== undefined) throw new UsageError("--size needs -w");
  const request = { strategies, seed, timeoutSeconds };
  return (await planStress(request)).map((each) => [
    each.name,
    (signal) => checkStrategy(each, { ...request, signal }),
  ]);
}

async function action(flags: Flags): Promise<void> {
  const subjects = await subjectsOf(flags);
  await withProgress(async (signal) => {
    for (const [name, check] of subjects) {
      const checks = await check(signal).catch((error) => {
        if (!signal.aborted) throw error;
      });
      if (!checks) return;
      const broken = checks.filter(({ passed }) => !passed);
      const verdict =
        broken.length > 0
          ? `${broken[0].strategy} breaks ${plural(broken.length, "rule")}. Mend the first: the others may follow from it.`
          : `${name} keeps all ${checks.length} rules.`;
      print([...checkLines(checks, palette), "", printable(verdict)].join("\n"));
      if (broken.length > 0) process.exitCode = EXIT.finding;
    }
  });
}

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("hold a strategy (-s) or a workload (-w) to the contract, and say which rule it breaks")
    .addOption(strategiesOption())
    .addOption(workloadsOption())
    .addOption(sizeOption())
    .addOption(seedOption())
    .addOption(timeoutOption(STRESS_TIMEOUT_SECONDS))
    .action(action);
}
