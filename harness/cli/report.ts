import { basename, dirname, join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { PREFERENCES } from "../../reports/choice/rule.js";
import { REPORT_FORMATS } from "../../reports/export/formats.js";
import { plural } from "../../reports/text/units.js";
import { publish, type ReportOptions } from "../run/publish.js";
import { UsageError } from "../system/error.js";
import { RESULTS_FILE, readResults, resultsPath } from "../system/files/results-file.js";
import { listOption, withSettings } from "./options.js";
import { onNotice, tell } from "./output.js";

type Flags = Partial<ReportOptions> & { name?: string[] };

/** The old name may have options, as in `mine:nursery-kib=64=Small`, and the new one may have anything. */
function namesOf(pairs: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, old, shown] = /^([^=:]+(?::[\w-]+=[^=:]*)*)=(.*)$/s.exec(pair) ?? [];
      if (!old) throw new UsageError(`--name must be OLD=NEW, such as mine="My nursery", not "${pair}"`);
      return [old.trim(), shown];
    }),
  );
}

async function action(given: string[], { name, ...flags }: Flags): Promise<void> {
  const files = given.map(resultsPath);
  const runs = files.map(readResults);
  const single = files.length === 1;
  // Beside a file of another name there may be another run's report, which must not be overwritten.
  const folder = flags.out ?? (single && basename(files[0]) === RESULTS_FILE ? dirname(files[0]) : undefined);
  const isBeside = single && folder !== undefined && resolve(files[0]) === resolve(join(folder, RESULTS_FILE));
  const { out, paths } = await publish(runs, { ...flags, out: folder, names: namesOf(name), onNotice }, isBeside);
  tell(`Wrote ${plural(paths.length, "file")} to ${out}`);
  if (paths[0]?.endsWith(".html")) tell(`Open ${paths[0]}`);
}

export default function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write a run's report in every format, or a static site of several runs")
    .argument("<results...>", "results files, or their folders")
    .option("--out <dir>", "where to write (default: beside a results.json, or else a new folder in results/)")
    .addOption(listOption("--formats <list>", `some of ${REPORT_FORMATS.join(", ")} (default: all)`))
    .option("--title <text>", "the report's title")
    .option("--text <file>", "your own text in Markdown, which goes below the title");
  withSettings(command, ["strategies", "workloads"], {
    strategies: "show only these, with their twins in other languages",
    workloads: "show only these, in this order",
  })
    .option("--baseline <name>", "the strategy that ratios are to (default: that of the run)")
    .option(
      "--name <old=new>",
      "show a strategy or a workload under another name. Repeat it for more",
      (pair, earlier: string[] = []) => [...earlier, pair],
    )
    .option("--language <name>", "js, cpp, rust, or the lane of your own program (default: that of the run)")
    .addOption(new Option("--prefer <what>", "what matters most in the advice").choices(PREFERENCES))
    .option("--sources", "copy your modules and policies, so that a reader can repeat the run")
    .option("--verbose", "put all the detail into report.md")
    .action(action);
}
