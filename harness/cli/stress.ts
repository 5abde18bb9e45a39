import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { stressText } from "../../reports/export/terminal.js";
import { executeStress, planStress, STRESS_TIMEOUT_SECONDS, type StressRequest } from "../run/stress.js";
import { outputFolder } from "../system/files/output-folder.js";
import { RESULTS_FILE, readResults } from "../system/files/results-file.js";
import {
  allocatorOption,
  numberOption,
  reportOption,
  SECONDS,
  seedOption,
  strategiesOption,
  timeoutOption,
  withOutputOptions,
} from "./options.js";
import { columns, EXIT, palette } from "./output.js";
import { withProgress } from "./progress.js";
import { Saving } from "./saving.js";

interface Flags extends StressRequest {
  readonly duration?: number;
  readonly timeout?: number;
  readonly out?: string;
  readonly json?: boolean;
  readonly report: boolean;
}

async function action({ duration, timeout, out, json, report, ...flags }: Flags): Promise<void> {
  const request = { ...flags, durationSeconds: duration, timeoutSeconds: timeout };
  const plan = await planStress(request);
  const folder = outputFolder(out);
  // What is there must be readable, since it is to be kept.
  if (existsSync(join(folder, RESULTS_FILE))) readResults(folder);
  const saving = new Saving(folder, "stress");
  const found = await withProgress((signal, show) =>
    executeStress(plan, {
      ...request,
      signal,
      onUpdate(soFar, progress) {
        if (progress.step === "done") saving.update(soFar, true);
        show(progress);
      },
    }),
  );
  await saving.deliver(found, { json, report }, () => stressText(found, palette, columns));
  if (found.stress?.checks.some(({ passed }) => !passed)) process.exitCode ??= EXIT.finding;
}

export default function addStress(program: Command): void {
  const command = program
    .command("stress")
    .description("make each strategy fail; adds its findings to a run in the same --out")
    .addOption(strategiesOption())
    .addOption(allocatorOption())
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
  withOutputOptions(command).addOption(reportOption()).action(action);
}
