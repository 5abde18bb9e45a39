import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { REPORT_FORMATS } from "../../reports/export/formats.js";
import { plural } from "../../reports/text/units.js";
import { outputFolder } from "../system/files/output-folder.js";
import { demandFormats, publish, writeReport } from "../system/files/report.js";
import { RESULTS_FILE, readResults, resultsPath } from "../system/files/results-file.js";
import { listOption } from "./options.js";
import { onNotice, tell } from "./output.js";

async function action(given: string[], flags: { out?: string; formats?: string[] }): Promise<void> {
  const formats = flags.formats && demandFormats(flags.formats);
  const files = given.map(resultsPath);
  const runs = files.map(readResults);
  const single = files.length === 1;
  // Beside a file of another name there may be another run's report, which must not be overwritten.
  const out = outputFolder(
    flags.out ?? (single && basename(files[0]) === RESULTS_FILE ? dirname(files[0]) : undefined),
  );
  const isBeside = single && resolve(files[0]) === resolve(join(out, RESULTS_FILE));
  const paths = await (isBeside ? writeReport : publish)(runs, { out, formats, onNotice });
  tell(`Wrote ${plural(paths.length, "file")} to ${out}`);
  if (paths[0]?.endsWith(".html")) tell(`Open ${paths[0]}`);
}

export default function addReport(program: Command): void {
  program
    .command("report")
    .description("write a run's report in every format, or a static site of several runs")
    .argument("<results...>", "results files, or their folders")
    .option("--out <dir>", "where to write (default: beside a results.json, or else a new folder in results/)")
    .addOption(listOption("--formats <list>", `some of ${REPORT_FORMATS.join(", ")} (default: all)`))
    .action(action);
}
