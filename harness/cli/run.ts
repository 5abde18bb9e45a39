import { type } from "node:os";
import { dirname } from "node:path";
import type { Command } from "commander";
import { hasTimes } from "../../reports/choice/candidates.js";
import { findingText } from "../../reports/choice/finding.js";
import { againstHeadline, againstText } from "../../reports/export/against.js";
import { factLines, runText } from "../../reports/export/terminal.js";
import type { Against } from "../../reports/results/against.js";
import { shellWord } from "../../reports/results/command.js";
import { isOutOfLane, mainComparisons, placeOf } from "../../reports/results/comparisons.js";
import type { InputOptions, Results } from "../../reports/results/schema.js";
import { SETTING_ROWS } from "../../reports/results/settings.js";
import { placeName } from "../../reports/text/cells.js";
import { type Fact, leakFacts, readingFacts } from "../../reports/text/structure.js";
import { traceFacts } from "../../reports/text/trace.js";
import { plural } from "../../reports/text/units.js";
import { planRun, type RunRequest } from "../run/plan.js";
import type { Watchers } from "../run/progress.js";
import { demandSameRun, requestToResume } from "../run/resume.js";
import { executeRun } from "../run/run.js";
import { UsageError } from "../system/error.js";
import { latestUnfinishedFolder, outputFolder } from "../system/files/output-folder.js";
import { readResults, resultsPath } from "../system/files/results-file.js";
import * as options from "./options.js";
import { columns, EXIT, onNotice, palette, refuseToJudge, tell } from "./output.js";
import { withProgress } from "./progress.js";
import { Saving } from "./saving.js";

interface Flags extends InputOptions, Omit<RunRequest, "inputOptions"> {
  readonly resume?: string | true;
  readonly out?: string;
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly report: boolean;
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
    timing: flags.timing ? undefined : false,
    mistakes: resume && flags.mistakes ? undefined : flags.mistakes && flags.timing,
    onNotice,
    inputOptions: options.inputOptionsOf(flags),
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
      // Further repetitions may yet settle what is open.
      for (const each of finished.filter((one) => placeName(placeOf(one), soFar.settings) === progress.label))
        say(`${progress.label}${hasTimes(soFar) ? ", so far" : ""}: ${findingText(soFar, each)}`);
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
    .description("measure strategies on workloads; the first strategy is the baseline");
  options
    .withSettings(
      command,
      SETTING_ROWS.map(([name]) => name),
    )
    .option("--verbose", "print every table, the mistakes, and why each strategy takes its time")
    .option("--resume [dir]", "finish an interrupted run (default: the one in --out, or the latest)");
  options.withInputOptions(options.withOutputOptions(command).addOption(options.reportOption())).action(action);
}
