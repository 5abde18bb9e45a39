import type { Command } from "commander";
import { compareResults, type Flags } from "../../reports/changes/regression.js";
import { changesMarkdown } from "../../reports/export/changes.js";
import { readResults } from "../system/files/results-file.js";
import { withSettings } from "./options.js";
import { EXIT, print, refuseToJudge } from "./output.js";

export default function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("print the changes between two runs as Markdown, and exit with 1 on a regression")
    .argument("<old>", "a results file, or its folder")
    .argument("<new>", "a results file, or its folder");
  withSettings(command, ["thresholdPercent", "noisePercent"], {
    noisePercent: "a difference in time up to this counts for nothing (default: that of the new run)",
  }).action((old: string, now: string, flags: Flags) => {
    const changes = compareResults(readResults(old), readResults(now), flags);
    print(changesMarkdown(changes));
    if (changes.regressed) process.exitCode = EXIT.finding;
    else if (changes.unjudged) refuseToJudge(changes.unjudged);
  });
}
