import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { palette, tell } from "../harness/cli/output.js";
import { readResults } from "../harness/system/files/results-file.js";
import { writeAtomically } from "../harness/system/files/write.js";
import { built, shipped } from "../harness/system/own-files.js";
import { advise } from "../reports/choice/advice.js";
import type { Candidate } from "../reports/choice/candidate.js";
import { laneSentences } from "../reports/choice/lanes.js";
import { LANGUAGE_TITLES } from "../reports/choice/languages.js";
import { titleOf } from "../reports/choice/words.js";
import { machineText } from "../reports/document/provenance.js";
import { markdownTable } from "../reports/export/markdown.js";
import { runText } from "../reports/export/terminal.js";
import { type Comparison, isOutOfLane, mainComparisons } from "../reports/results/comparisons.js";
import type { Cell, Mistake, Results } from "../reports/results/schema.js";
import { LANGUAGES } from "../reports/results/settings.js";
import { failureText, growthText, openText, peakText, quotedRatioText, ratioText } from "../reports/text/cells.js";
import { overviewTable } from "../reports/text/overview-table.js";
import { mistakesByLane, mistakesMatrix, remarksKey } from "../reports/text/stress-tables.js";
import { tableOf } from "../reports/text/table.js";
import { formatCount, formatTime } from "../reports/text/units.js";
import { defaultWorkloads } from "../workloads/registry.js";

// Measures the example report and the manual's figures again, and writes each between its two marks in the manual:
// `npm run figures -- [NAME...]`. The runs are kept in results/figures.

const ROOT = fileURLToPath(shipped(""));
const EXAMPLE = join(ROOT, "docs/example-report");
const folderOf = (name: string): string => join(ROOT, "results/figures", name);

/** What one of our scripts prints. It may exit with 1, which is a finding. */
function outputOf(script: string, args: readonly string[]): string {
  const command = [fileURLToPath(built(`${script}.js`)), ...args];
  const { status, stdout } = spawnSync(process.execPath, command, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0 && status !== 1) throw new Error(`${script} ${args.join(" ")} ended with status ${status}`);
  return stdout;
}

const ownbench = (flags: string, ...more: string[]): string =>
  outputOf("harness/cli/main", [...flags.split(" "), ...more]);
const quoted = (output: string): string => output.trimEnd().replace(/^ {0,2}(?=.)/gm, "    ");

function run(name: string, flags: string): { results: Results; summary: string } {
  rmSync(folderOf(name), { recursive: true, force: true });
  const start = performance.now();
  ownbench(flags, "--out", folderOf(name));
  const seconds = Math.round((performance.now() - start) / 1000);
  const results = readResults(folderOf(name));
  const verdicts = results.cells.flatMap(({ time }) => (time && time.verdict !== "baseline" ? time.verdict : []));
  const unresolved = verdicts.filter((verdict) => verdict === "unresolved").length;
  return { results, summary: `took ${seconds} s, and left ${unresolved} of ${verdicts.length} comparisons unresolved` };
}

function write(page: string, mark: string, text: string): void {
  const path = join(ROOT, page);
  const place = new RegExp(`(<!-- figure: ${mark} -->).*?(<!-- end -->)`, "s");
  const before = readFileSync(path, "utf8");
  if (!place.test(before)) throw new Error(`${page} has no place for the figure ${mark}`);
  writeAtomically(
    path,
    before.replace(place, (_, start, end) => `${start}\n\n${text}\n\n${end}`),
  );
}

const ratioOf = (cells: readonly Cell[], name: string): string => {
  const time = cells.find(({ strategy }) => strategy === name)?.time;
  return time ? quotedRatioText(time) : "–";
};

const IN_BOTH_LANES = [
  ...defaultWorkloads.map(({ name }) => name),
  "binary-trees",
  "treap",
  "tree-clone",
  "snapshots",
  "units-boxed",
  "units-segmented",
];

/** How much of an arena's gain in C++ is owed to the allocator that it replaces. */
function arenaTable(): string {
  const names = ["teardown", "cyclic-graph", "binary-trees", "server"];
  const flags = `run --no-mistakes --budget 30 -s manual@cpp,arena@cpp,arena-cold@cpp -w ${names}`;
  const [glibc, mimalloc] = ["", " --malloc mimalloc"].map((more) =>
    mainComparisons(run("arena", flags + more).results),
  );
  const faults = ({ cells }: Comparison): string =>
    formatCount(Math.round(cells[2].process?.pageFaultsPerIteration ?? 0));
  return markdownTable({
    columns: ["Workload", "arena, glibc", "arena, mimalloc", "arena-cold, glibc", "Its page faults"],
    rows: glibc.map((comparison, index) => [
      names[index],
      ratioOf(comparison.cells, "arena@cpp"),
      ratioOf(mimalloc[index].cells, "arena@cpp"),
      ratioOf(comparison.cells, "arena-cold@cpp"),
      faults(comparison),
    ]),
  });
}

/** What one request or message takes with one thread and with two, in both lanes and on each of these allocators. */
function threadsTable(workload: string, names: readonly string[], allocators: readonly string[]): string {
  type Column = [string, (strategy: string) => string];
  const strategies = ["cpp", "rust"].flatMap((lane) => names.map((name) => `${name}@${lane}`));
  const flags = `run --no-mistakes -s ${strategies} -w ${workload} --threads 1,2 --budget 40`;
  const columns = allocators.flatMap((allocator): Column[] => {
    const { cells } = run(workload, allocator === "glibc" ? flags : `${flags} --malloc ${allocator}`).results;
    const column = (title: string, threads: number, text: (cell: Cell) => string): Column => [
      allocators.length > 1 ? `${allocator}, ${title}` : title,
      (strategy) => text(cells.find((cell) => cell.strategy === strategy && cell.threads === threads) as Cell),
    ];
    const each = (cell: Cell): string => (cell.time ? formatTime(cell.time.medianMs / cell.size) : failureText(cell));
    return [column("1 thread", 1, each), column("2 threads", 2, each), column("peak on 2", 2, peakText)];
  });
  return markdownTable(tableOf(strategies, [["Time for each", (name) => name], ...columns]));
}

/** The choice for each default workload in each language, and the times of Rust's types. */
function disagreementTables(results: Results): string {
  const names = defaultWorkloads.map(({ name }) => name);
  const choices = LANGUAGES.map((language): [string, (name: string) => string] => {
    const { workloads } = advise(results, { language });
    const chosenOn = (name: string): Candidate | undefined =>
      workloads.find(({ workload }) => workload === name)?.decision?.chosen;
    return [LANGUAGE_TITLES[language], (name) => (chosenOn(name) ? titleOf(chosenOn(name) as Candidate) : "none")];
  });
  const inRust = mainComparisons(results).filter((each) => each.lane.name === "rust" && !isOutOfLane(each));
  return [
    markdownTable(tableOf(names, [["Workload", (name) => name], ...choices])),
    "And these are the times in its Rust lane:",
    markdownTable(overviewTable(inRust)),
  ].join("\n\n");
}

const matrixText = (mistakes: readonly Mistake[]): string =>
  `${markdownTable(mistakesMatrix(mistakes, "sign"))}\n\n${remarksKey(mistakes, "sign")}`;

const SCREENSHOT = "--headless --no-sandbox --disable-gpu --hide-scrollbars --window-size=1280,1000".split(" ");

const FIGURES: Readonly<Record<string, () => void>> = {
  default() {
    const { results, summary } = run("default", "run");
    const page = pathToFileURL(join(folderOf("default"), "report.html")).href;
    execFileSync(process.env.CHROMIUM ?? "chromium", [...SCREENSHOT, `--screenshot=${ROOT}docs/report.png`, page]);
    const [overview, ...others] = runText(results, palette).trimEnd().split("\n\n");
    write("README.md", "choices", quoted(others.slice(-2).join("\n\n")));
    write("README.md", "output", quoted([overview, others[0]].join("\n\n")));
    const { environment } = results;
    write(
      "docs/method.md",
      "default",
      `The machine: ${machineText(environment)}, with Node ${environment.node}. \`ownbench run\` ${summary}.`,
    );
  },

  example() {
    const flags = "run --all --native --language rust";
    const { summary } = run("example", flags);
    ownbench("stress --out", folderOf("example"));
    copyFileSync(join(folderOf("example"), "results.json"), join(EXAMPLE, "results.json"));
    write("docs/method.md", "example", `\`ownbench ${flags}\` ${summary}.`);
    FIGURES.page();
  },

  /** All that follows from the example's results, without measuring. */
  page() {
    ownbench("report --formats html --language js", EXAMPLE, "--out", folderOf("page"));
    copyFileSync(join(folderOf("page"), "report.html"), join(EXAMPLE, "report.html"));
    const results = readResults(EXAMPLE);
    const [ours, ...native] = mistakesByLane(results.mistakes);
    write("docs/mistakes.md", "matrix", matrixText(ours));
    write("docs/mistakes.md", "native", native.map(matrixText).join("\n\n"));
    write("docs/lanes.md", "disagreement", disagreementTables(results));
  },

  lanes() {
    const flags = `run --native --no-mistakes --budget 300 -s manual,refcount,unique,arena -w ${IN_BOTH_LANES}`;
    const { results } = run("lanes", flags);
    const lanes = IN_BOTH_LANES.map((name) =>
      mainComparisons(results).filter(({ workload }) => workload.name === name),
    );
    const both = (name: string): readonly [string, (pair: (typeof lanes)[number]) => string] => [
      name,
      ([ours, theirs]) => `${ratioOf(ours.cells, name)} / ${ratioOf(theirs.cells, `${name}@cpp`)}`,
    ];
    const table = tableOf(lanes, [
      ["Workload", ([{ workload }]) => workload.name],
      both("refcount"),
      ["atomic counts, C++", ([, { cells }]) => ratioOf(cells, "refcount-atomic@cpp")],
      both("unique"),
      both("arena"),
    ]);
    const count = (pattern: RegExp): number =>
      lanes.filter((pair) => pattern.test(laneSentences(results, pair).join())).length;
    const agreement = `The lanes have a fastest strategy in common in ${count(/ agree on time: /)} of the ${lanes.length}, and two strategies change places in ${count(/order flips/)}.`;
    const gains = [1e4, 1e6].map((size) => {
      const { cells } = run(
        "boost",
        `run --no-mistakes -s base-collection@cpp,ptr-vector@cpp -w units-boxed --size ${size}`,
      ).results;
      return `${ratioOf(cells, "ptr-vector@cpp")} as fast at ${formatCount(size)} units`;
    });
    const boost = `Beside \`boost::ptr_vector\`, \`boost::base_collection\` plays the units game ${gains.join(", and ")}.`;
    write("docs/lanes.md", "lanes", [markdownTable(table), agreement, boost].join("\n\n"));
  },

  try() {
    const folder = folderOf("try");
    mkdirSync(folder, { recursive: true });
    execFileSync("g++", ["-O2", "-g", join(ROOT, "docs/examples/formulas.cpp"), "-o", "formulas"], { cwd: folder });
    write(
      "README.md",
      "try",
      quoted(ownbench("try --budget 40 --out", folder, "--", join(folder, "formulas"), "100000")),
    );
  },

  rewrites: () => write("docs/try.md", "rewrites", quoted(outputOf("bench/try", []))),

  curve() {
    const flags = "run --no-mistakes -s manual,mark-sweep,mark-sweep-young -w server --vary heap-factor=1.25,1.5,2,3,5";
    const { results } = run("curve", flags);
    const table =
      runText(results, palette)
        .split("\n\n")
        .find((block) => block.includes("at heap-factor")) ?? "";
    write("docs/varying.md", "curve", quoted(table));
    ownbench("report --formats png", folderOf("curve"));
    copyFileSync(join(folderOf("curve"), "charts/w1-server-time-against-memory.png"), join(ROOT, "docs/curve.png"));
  },

  arena: () => write("docs/lanes.md", "arena", arenaTable()),

  threads() {
    const counted = ["unique", "refcount-atomic"];
    write("docs/threads.md", "shared-reads", threadsTable("shared-reads", [...counted, "clone"], ["glibc"]));
    write("docs/threads.md", "hand-off", threadsTable("hand-off", [...counted, "arena"], ["glibc", "mimalloc"]));
  },

  handles() {
    const { results } = run("handles", "run --no-mistakes -s manual,using,finalizer,gc -w server,scene,binary-trees");
    const table = tableOf(results.cells, [
      ["Workload", ({ workload }) => workload],
      ["Strategy", ({ strategy }) => strategy],
      ["Time", ratioText],
      ["Peak", peakText],
      ["Grows", growthText],
      ["Most open", openText],
    ]);
    write("docs/strategies.md", "handles", markdownTable(table));
  },

  bindings: () => write("docs/strategies.md", "bindings", quoted(outputOf("bench/bindings", []))),
  jobs: () => write("docs/method.md", "jobs", quoted(outputOf("bench/jobs", []))),
  calibrate: () => write("docs/method.md", "calibrate", quoted(ownbench("calibrate --repeats 4"))),
  settled: () => write("docs/method.md", "settled", quoted(outputOf("bench/settled", [folderOf("default")]))),
  rivals: () => write("docs/method.md", "rivals", quoted(outputOf("bench/main", []))),
  traces: () => write("docs/inputs.md", "traces", quoted(outputOf("bench/traces", []))),
  inputs: () => write("docs/inputs.md", "inputs", quoted(outputOf("bench/inputs", []))),
};

const named = process.argv.slice(2);
const unknown = named.find((name) => !Object.hasOwn(FIGURES, name));
if (unknown) {
  tell(`error: there is no figure "${unknown}". There are: ${Object.keys(FIGURES).join(", ")}`);
  process.exitCode = 2;
} else {
  for (const name of named.length > 0 ? named : Object.keys(FIGURES)) FIGURES[name]();
}
