import type { Command } from "commander";
import { checkLines } from "../../reports/export/terminal.js";
import { printable } from "../../reports/text/escape.js";
import { plural } from "../../reports/text/units.js";
import { checkStrategy, planStress, STRESS_TIMEOUT_SECONDS } from "../stress/stress.js";
import { seedOption, strategiesOption, timeoutOption } from "./options.js";
import { EXIT, palette, print } from "./output.js";
import { withProgress } from "./progress.js";

async function action({
  strategies,
  seed,
  timeout,
}: {
  strategies: string[];
  seed?: number;
  timeout?: number;
}): Promise<void> {
  const request = { strategies, seed, timeoutSeconds: timeout };
  const plan = await planStress(request);
  await withProgress(async (signal) => {
    for (const strategy of plan) {
      const checks = await checkStrategy(strategy, { ...request, signal }).catch((error) => {
        if (!signal.aborted) throw error;
      });
      if (!checks) return;
      const broken = checks.filter(({ passed }) => !passed).length;
      const verdict =
        broken > 0
          ? `breaks ${plural(broken, "rule")}. Mend the first: the others may follow from it.`
          : `keeps all ${checks.length} rules.`;
      print([...checkLines(checks, palette), "", `${printable(strategy.name)} ${verdict}`].join("\n"));
      if (broken > 0) process.exitCode = EXIT.finding;
    }
  });
}

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("hold a strategy to the contract, and say which rule it breaks")
    .addOption(strategiesOption().makeOptionMandatory())
    .addOption(seedOption())
    .addOption(timeoutOption(STRESS_TIMEOUT_SECONDS))
    .action(action);
}
