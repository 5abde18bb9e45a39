import type { Command } from "commander";
import { compareResults } from "../../reports/changes/regression.js";
import { changesMarkdown } from "../../reports/export/changes.js";
import { readResults } from "../system/files/results-file.js";
import { noiseOption, thresholdOption } from "./options.js";
import { EXIT, print, refuseToJudge } from "./output.js";

export default function addCompare(program: Command): void {
  program
    .command("compare")
    .description("print the changes between two runs as Markdown, and exit with 1 on a regression")
    .argument("<old>", "a results file, or its folder")
    .argument("<new>", "a results file, or its folder")
    .addOption(thresholdOption())
    .addOption(noiseOption("that of the new run"))
    .action((old: string, now: string, flags: { threshold?: number; noise?: number }) => {
      const changes = compareResults(readResults(old), readResults(now), {
        thresholdPercent: flags.threshold,
        noisePercent: flags.noise,
      });
      print(changesMarkdown(changes));
      if (changes.regressed) process.exitCode = EXIT.finding;
      else if (changes.unjudged) refuseToJudge(changes.unjudged);
    });
}
