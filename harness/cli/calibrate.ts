import type { Command } from "commander";
import { terminalTable } from "../../reports/export/terminal-layout.js";
import type { Time } from "../../reports/results/schema.js";
import { USUAL } from "../../reports/results/settings.js";
import { median } from "../../reports/statistics/averages.js";
import { printable } from "../../reports/text/escape.js";
import { tableOf } from "../../reports/text/table.js";
import { formatPercent } from "../../reports/text/units.js";
import { type Calibration, calibrate, type Trial } from "../run/calibrate.js";
import { withSettings } from "./options.js";
import { palette, print, printJson } from "./output.js";
import { withProgress } from "./progress.js";

const DEFAULTS = { strategies: ["manual"], workloads: ["teardown"], repeats: 3, extraPercent: 15 };
const VERDICTS: Time["verdict"][] = ["same", "slower", "faster", "unresolved"];

function describe({ strategy, workload, pinned, trials }: Calibration): string {
  const finished = trials.filter(({ times }) => times.length > 0);
  if (finished.length === 0) return "No comparison was finished.";
  const table = tableOf<Trial>(finished, [
    ["Against", ({ name }) => name],
    ["Truth", ({ truth }) => truth.toFixed(3)],
    ["Measured", ({ times }) => median(times.map(({ ratio }) => ratio)).toFixed(3)],
    [
      "Median error",
      ({ times, truth }) => formatPercent(median(times.map(({ ratio }) => Math.abs(ratio / truth - 1)))),
    ],
    [
      "Truth in interval",
      ({ times, truth }) =>
        `${times.filter(({ low, high }) => low <= truth && truth <= high).length} of ${times.length}`,
    ],
    ...VERDICTS.map(
      (verdict) =>
        [verdict, ({ times }: Trial) => String(times.filter((time) => time.verdict === verdict).length)] as const,
    ),
  ]);
  const resolution = median(trials[0].times.map(({ low, high }) => Math.max(high, 1 / low) - 1));
  const remedy = pinned
    ? "Close other programs, or give runs a larger --budget."
    : "Workers were not pinned: use Linux with taskset.";
  return [
    printable(`${strategy} on ${workload}`),
    terminalTable(table, palette),
    "",
    `At default settings, this machine resolves differences of about ${formatPercent(resolution)} or more.`,
    ...(100 * resolution > USUAL.noisePercent ? [`That is too coarse to call two strategies the same. ${remedy}`] : []),
  ].join("\n");
}

export default function addCalibrate(program: Command): void {
  const command = program
    .command("calibrate")
    .description("find what this machine can resolve, from comparisons whose answers are known");
  withSettings(command, ["strategies", "workloads", "size", "repeats", "extraPercent"], {
    repeats: `how often to run each comparison (default: ${DEFAULTS.repeats})`,
    extraPercent: `the planted slow-down (default: ${DEFAULTS.extraPercent})`,
  })
    .option("--json", "print every comparison as JSON")
    .action(async (flags: Partial<typeof DEFAULTS> & { size?: number; json?: boolean }) => {
      const { strategies, workloads, size, repeats, extraPercent } = { ...DEFAULTS, ...flags };
      const found = await withProgress((signal, onProgress) =>
        calibrate({ strategies, workloads, size, repeats, extraPercent, signal, onProgress }),
      );
      if (flags.json) printJson(found);
      else print(describe(found));
    });
}
