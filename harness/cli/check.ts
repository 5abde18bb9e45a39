import type { Command } from "commander";
import { checkLines } from "../../reports/export/terminal.js";
import type { Check } from "../../reports/results/schema.js";
import { printable } from "../../reports/text/escape.js";
import { plural } from "../../reports/text/units.js";
import { type CheckRequest, planChecks } from "../run/check.js";
import { STRESS_TIMEOUT_HELP } from "../run/stress.js";
import { withSettings } from "./options.js";
import { EXIT, onNotice, palette, print } from "./output.js";
import { withProgress } from "./progress.js";

function verdictOn(name: string, checks: readonly Check[]): string {
  const broken = checks.filter(({ passed }) => !passed);
  const skipped = checks.filter((check) => check.skipped).length;
  const kept = checks.length - broken.length - skipped;
  const counts = `${kept} ok, ${broken.length} failed, ${skipped} not checked.`;
  if (broken.length > 0)
    return `${broken[0].strategy} breaks ${plural(broken.length, "rule")}: ${counts}${broken.length > 1 ? " Mend the first, since the others may follow from it." : ""}`;
  return skipped > 0 ? `${name} breaks no rule that was checked: ${counts}` : `${name} keeps all ${kept} rules.`;
}

async function action(request: CheckRequest): Promise<void> {
  const examinations = await planChecks({ ...request, onNotice });
  await withProgress(async (signal) => {
    for (const { name, run } of examinations) {
      const checks = await run(signal).catch((error) => {
        if (!signal.aborted) throw error;
      });
      if (!checks) return;
      print([...checkLines(checks, palette), "", printable(verdictOn(name, checks))].join("\n"));
      if (checks.some(({ passed }) => !passed)) process.exitCode = EXIT.finding;
    }
  });
}

export default function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("test your own strategy or C++ policy (-s), workload (-w) or allocator, and say which rule it breaks");
  withSettings(command, ["strategies", "workloads", "allocator", "operations", "size", "seed", "timeoutSeconds"], {
    operations: "the work that each trial of a workload may do, or the soak of an allocator",
    timeoutSeconds: STRESS_TIMEOUT_HELP,
  }).action(action);
}
