import type { Command } from "commander";
import { mergeResults } from "../../reports/changes/merge.js";
import { runText } from "../../reports/export/terminal.js";
import { formatList } from "../../reports/text/units.js";
import { saveCopies } from "../system/files/copies.js";
import { outputFolder } from "../system/files/output-folder.js";
import { writeReport } from "../system/files/report.js";
import { RESULTS_FILE, readResults } from "../system/files/results-file.js";
import { withOutputOptions } from "./options.js";
import { columns, palette, print, printJson, tell, tellPaths } from "./output.js";

export default function addMerge(program: Command): void {
  const command = program
    .command("merge")
    .description("join shards, runs that add values or strategies, or a run and a stress run, into one results file")
    .argument("<results...>", "results files, or their folders");
  withOutputOptions(command).action(async (files: string[], { out, json }: { out?: string; json?: boolean }) => {
    const parts = files.map(readResults);
    const merged = mergeResults(parts);
    const folder = outputFolder(out);
    saveCopies(folder, new Map([[RESULTS_FILE, merged]]), parts);
    if (json) printJson(merged);
    else print(runText(merged, palette, columns));
    await writeReport([merged], { out: folder, formats: ["html"] });
    tellPaths(folder);
    if (merged.missing) tell(`Note: a shard is missing, and with it ${formatList(merged.missing)}.`);
  });
}
