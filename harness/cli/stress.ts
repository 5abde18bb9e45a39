import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { stressText } from "../../reports/export/terminal.js";
import { mergeResults } from "../../reports/results/merge.js";
import type { Results } from "../../reports/results/schema.js";
import { outputFolder, RESULTS_FILE, readResults, writeResults } from "../files/results-file.js";
import { executeStress, planStress, STRESS_TIMEOUT_SECONDS } from "../stress/stress.js";
import { numberOption, SECONDS, seedOption, strategiesOption, timeoutOption, withOutputOptions } from "./options.js";
import { deliver, EXIT, palette } from "./output.js";
import { withProgress } from "./progress.js";

interface Flags {
  readonly strategies?: string[];
  readonly seed?: number;
  readonly duration?: number;
  readonly operations?: number;
  readonly timeout?: number;
  readonly out?: string;
  readonly json?: boolean;
}

async function action({ strategies, seed, duration, operations, timeout, out, json }: Flags): Promise<void> {
  const request = { strategies, seed, operations, durationSeconds: duration, timeoutSeconds: timeout };
  const plan = await planStress(request);
  const folder = outputFolder(out);
  const earlier = existsSync(join(folder, RESULTS_FILE)) ? readResults(folder) : undefined;
  const besideRun = (found: Results): Results =>
    earlier?.workloads.length ? mergeResults([{ ...earlier, mistakes: [], stress: undefined }, found]) : found;

  const found = await withProgress((signal, show) =>
    executeStress(plan, {
      ...request,
      signal,
      onUpdate(soFar, progress) {
        if (progress.step === "done") writeResults(folder, besideRun(soFar));
        show(progress);
      },
    }),
  );
  await deliver(besideRun(found), folder, json, stressText(found, palette));
  if (found.stress?.checks.some(({ passed }) => !passed)) process.exitCode ??= EXIT.finding;
}

export function addStress(program: Command): void {
  const command = program
    .command("stress")
    .description("make each strategy fail; adds its findings to a run in the same --out")
    .addOption(strategiesOption())
    .addOption(seedOption())
    .addOption(
      numberOption(
        "--duration <seconds>",
        "soak each strategy in random operations for this long",
        "durationSeconds",
        SECONDS,
      ),
    )
    .addOption(numberOption("--operations <n>", "soak each strategy in this many random operations", "operations"))
    .addOption(timeoutOption(STRESS_TIMEOUT_SECONDS));
  withOutputOptions(command).action(action);
}
