import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { stressText } from "../../reports/export/terminal.js";
import { executeStress, planStress, STRESS_TIMEOUT_HELP, type StressRequest } from "../run/stress.js";
import { outputFolder } from "../system/files/output-folder.js";
import { RESULTS_FILE, readResults } from "../system/files/results-file.js";
import { reportOption, withOutputOptions, withSettings } from "./options.js";
import { columns, EXIT, palette } from "./output.js";
import { withProgress } from "./progress.js";
import { Saving } from "./saving.js";

interface Flags extends StressRequest {
  readonly out?: string;
  readonly json?: boolean;
  readonly report: boolean;
}

async function action({ out, json, report, ...request }: Flags): Promise<void> {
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
    .description("make each strategy fail; adds its findings to a run in the same --out");
  withSettings(command, ["strategies", "allocator", "seed", "durationSeconds", "operations", "timeoutSeconds"], {
    timeoutSeconds: STRESS_TIMEOUT_HELP,
  });
  withOutputOptions(command).addOption(reportOption()).action(action);
}
