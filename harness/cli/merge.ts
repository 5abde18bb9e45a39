import type { Command } from "commander";
import { runText } from "../../reports/export/terminal.js";
import { mergeResults, missingWorkloads } from "../../reports/results/merge.js";
import { formatList } from "../../reports/text/units.js";
import { outputFolder, readResults } from "../files/results-file.js";
import { withOutputOptions } from "./options.js";
import { deliver, palette, tell } from "./output.js";

export function addMerge(program: Command): void {
  const command = program
    .command("merge")
    .description("join shards, or a run and a stress run, into one results file")
    .argument("<results...>", "results files, or their folders");
  withOutputOptions(command).action(async (files: string[], { out, json }: { out?: string; json?: boolean }) => {
    const parts = files.map(readResults);
    const merged = mergeResults(parts);
    await deliver(merged, outputFolder(out), json, runText(merged, palette));
    const missing = missingWorkloads(parts);
    if (missing.length > 0) tell(`Note: a shard is missing, and with it ${formatList(missing)}.`);
  });
}
