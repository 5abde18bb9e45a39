import { type } from "node:os";
import { dirname } from "node:path";
import { type Command, Option } from "commander";
import { findingText } from "../../reports/choice/finding.js";
import { againstHeadline, againstText } from "../../reports/export/against.js";
import { factLines, runText } from "../../reports/export/terminal.js";
import type { Against } from "../../reports/results/against.js";
import { shellWord } from "../../reports/results/command.js";
import { isOutOfLane, mainComparisons } from "../../reports/results/comparisons.js";
import type { InputOptions, Results } from "../../reports/results/schema.js";
import { threadsText } from "../../reports/text/cells.js";
import { type Fact, leakFacts, readingFacts } from "../../reports/text/structure.js";
import { traceFacts } from "../../reports/text/trace.js";
import { plural } from "../../reports/text/units.js";
import { planRun, type RunRequest } from "../run/plan.js";
import type { Watchers } from "../run/progress.js";
import { demandSameRun, requestToResume } from "../run/resume.js";
import { DEFAULT_TIMEOUT_SECONDS, executeRun } from "../run/run.js";
import { UsageError } from "../system/error.js";
import { latestUnfinishedFolder, outputFolder } from "../system/files/output-folder.js";
import { readResults, resultsPath } from "../system/files/results-file.js";
import { demandLimit } from "../system/limits.js";
import * as options from "./options.js";
import { columns, EXIT, onNotice, palette, refuseToJudge, tell } from "./output.js";
import { withProgress } from "./progress.js";
import { Saving } from "./saving.js";

interface Flags extends InputOptions, Omit<RunRequest, "inputOptions"> {
  readonly program?: string[];
  readonly timing: boolean;
  readonly mistakes: boolean;
  readonly noise?: number;
  readonly threshold?: number;
  readonly budget?: number;
  readonly timeout?: number;
  readonly heapLimit?: number;
  readonly resume?: string | true;
  readonly out?: string;
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly report: boolean;
}

function parseShard(text: string): RunRequest["shard"] {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new UsageError(`--shard must be I/N, such as 2/4, not "${text}"`);
  return { index: Number(match[1]), of: Number(match[2]) };
}

function parseThreads(text: string, earlier: number[] = []): number[] {
  const numberOf = (word: string): number => (/^\d+$/.test(word) ? Number(word) : Number.NaN);
  return [...earlier, ...text.split(",").map((word) => demandLimit("threads", numberOf(word.trim()), word))];
}

/** A limit that a strategy runs into is a result. An error is none. */
function isFruitless({ cells }: Results): boolean {
  return cells.some(({ status }) => status === "error") && cells.every(({ status }) => status !== "ok");
}

async function deliverVerdict(results: Results, against: Against, saving: Saving, flags: Flags): Promise<void> {
  await saving.deliver(results, flags, () => againstText(results, against, palette, columns));
  const headline = againstHeadline(results, against);
  if (against.verdict === "unjudged") return refuseToJudge(headline);
  // Standard output may go to a file or a summary, and the log should have the verdict too.
  if (flags.json || !process.stdout.isTTY) tell(headline);
  if (against.verdict === "regressed") process.exitCode ??= EXIT.finding;
}

async function action(flags: Flags): Promise<void> {
  const { resume, out } = flags;
  const given: RunRequest = {
    ...flags,
    programs: flags.program,
    timing: flags.timing ? undefined : false,
    mistakes: resume && flags.mistakes ? undefined : flags.mistakes && flags.timing,
    onNotice,
    inputOptions: options.inputOptionsOf(flags),
    noisePercent: flags.noise,
    thresholdPercent: flags.threshold,
    budgetSeconds: flags.budget,
    timeoutSeconds: flags.timeout,
    heapLimitBytes: flags.heapLimit,
  };
  const resumed = resume && resultsPath(resume === true ? (out ?? latestUnfinishedFolder()) : resume);
  const earlier = resumed ? readResults(resumed) : undefined;
  if (earlier?.workloads.length === 0) throw new UsageError(`cannot resume: ${resumed} holds no run`);
  if (earlier?.against) throw new UsageError("cannot resume a run with --against: start it again");
  const plan = await planRun(earlier ? requestToResume(earlier, given) : given);
  if (earlier) demandSameRun(earlier, plan);

  if (plan.structure) {
    const { nodes, edges } = plan.structure;
    const size: Fact = ["Input", `${plan.settings.input?.file}: ${plural(nodes, "node")}, ${plural(edges, "edge")}`];
    for (const line of [...factLines([size, ...readingFacts(plan.structure), ...leakFacts(plan.structure)]), ""])
      tell(line);
  }
  if (plan.trace) for (const line of [...factLines(traceFacts(plan.trace)), ""]) tell(line);
  if (plan.steps.length === 0) tell("Note: there are fewer workloads than shards, so this one is empty.");
  const saving = new Saving(outputFolder(out ?? (resumed ? dirname(resumed) : undefined)), "run");
  const results = await withProgress((signal, show, say) => {
    const onUpdate: Watchers["onUpdate"] = (soFar, progress) => {
      saving.update(soFar, progress.step === "done");
      show(progress);
      const finished =
        progress.step === "done" && !plan.against ? mainComparisons(soFar).filter((one) => !isOutOfLane(one)) : [];
      for (const each of finished.filter((one) => one.workload.name + threadsText(one) === progress.label))
        say(`${progress.label}: ${findingText(soFar, each)}`);
    };
    return executeRun(plan, { signal, onUpdate, onNotice }, earlier);
  });
  if (results.against) return deliverVerdict(results, results.against, saving, flags);
  await saving.deliver(results, flags, () => runText(results, palette, columns, flags.verbose));
  if (results.pending.length > 0) tell(`To finish: ownbench run --resume ${shellWord(saving.path, type())}`);
  else if (results.cells.some(({ status, misuse }) => status === "wrong-result" || misuse))
    process.exitCode ??= EXIT.finding;
  else if (isFruitless(results)) {
    tell("error: nothing could be measured. The tables above give the causes");
    process.exitCode ??= EXIT.finding;
  }
}

export default function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("measure strategies on workloads; the first strategy is the baseline")
    .addOption(options.workloadsOption())
    .addOption(options.strategiesOption())
    .option("--all", "every strategy and every workload")
    .addOption(options.sizeOption())
    .option("--input <file>", "your own data: an allocation trace, a graph, a document or a heap snapshot")
    .addOption(options.languageOption())
    .addOption(options.noiseOption())
    .addOption(options.allocatorOption())
    .option("--native", "add each strategy's counterpart in C++, as NAME@cpp")
    .option(
      "--program <path>",
      "also measure your own program, in any language (see docs/protocol.md)",
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option("--malloc <library>", "preload another allocator for the C++ and Rust strategies, such as mimalloc")
    .addOption(
      new Option(
        "--threads <list>",
        "for shared-reads and hand-off: how many, such as 4 or 1,2,4,8 (default: 2)",
      ).argParser(parseThreads),
    )
    .option(
      "--against <revision|folder>",
      "measure your modules and policies beside their old versions, and exit with 1 on a regression",
    )
    .addOption(options.thresholdOption())
    .option("--quick", "a first look, with indicative times")
    .option("--no-timing", "only check the results and count the memory, without the mistakes")
    .option("--no-mistakes", "leave out how each strategy fails when the programmer slips")
    .option("--verbose", "print every table, the mistakes, and why each strategy takes its time")
    .option("--instructions", "count the instructions of the C++ and Rust strategies, with valgrind")
    .option("--label <text>", "a name for this run, which a site of several runs shows")
    .option("--sweep", "sizes over three decades, up to the usual one")
    .addOption(options.seedOption())
    .addOption(
      options.numberOption(
        "--jobs <n>",
        "how many workloads to measure at once, each on a core of its own (default: by the cores and the memory)",
        "jobs",
      ),
    )
    .addOption(
      options.numberOption(
        "--budget <seconds>",
        "how long the run may take; spare time goes to close comparisons",
        "budgetSeconds",
        options.SECONDS,
      ),
    )
    .addOption(options.timeoutOption(DEFAULT_TIMEOUT_SECONDS))
    .addOption(
      options.numberOption(
        "--heap-limit <bytes>",
        "for each strategy, such as 256MiB (default: 1GiB)",
        "heapLimitBytes",
        options.BYTES,
      ),
    )
    .addOption(new Option("--shard <i/n>", "only the ith of n shares of the workloads").argParser(parseShard))
    .option("--resume [dir]", "finish an interrupted run (default: the one in --out, or the latest)");
  options.withInputOptions(options.withOutputOptions(command).addOption(options.reportOption())).action(action);
}
