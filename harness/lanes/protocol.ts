import { type Memory, type Resources, STATUSES, type StrategyInfo } from "../../reports/results/schema.js";
import type { Slice } from "../measure/timing/runner.js";
import { excerpt } from "../system/files/input-error.js";
import { WorkerFailure } from "../system/processes/failure.js";
import { wordsOf } from "./toolchain.js";

// The lines that a program says, as docs/protocol.md describes them. Each reader throws a `WorkerFailure`.

const PROTOCOL = 1;

export interface Greeting {
  readonly name: string;
  readonly title: string;
  readonly about: Record<string, string>;
  readonly strategies: (Pick<StrategyInfo, "name" | "summary" | "type" | "capabilities"> & { joins: string[] })[];
  readonly workloads: Set<string>;
}

export function nonsense(line: string, wanted: string): WorkerFailure {
  return new WorkerFailure("error", `the program said ${excerpt(line)}, where the protocol has ${wanted}`);
}

const isName = (word = ""): boolean => /^[\w-]+$/.test(word);

export function demandVersion(line: string): void {
  const [tool, version] = wordsOf(line);
  if (tool !== "ownbench" || !/^\d+$/.test(version)) throw nonsense(line, `"ownbench ${PROTOCOL}"`);
  if (Number(version) !== PROTOCOL)
    throw new WorkerFailure("error", `the program speaks protocol ${version}, and this ownbench speaks ${PROTOCOL}`);
}

function capabilitiesIn(line: string, words: readonly string[]): StrategyInfo["capabilities"] {
  const given = Object.fromEntries(words.map((word) => word.split("=")));
  const oneOf = <Value extends string>(name: string, ...values: Value[]): Value => {
    if (!values.includes(given[name])) throw refusal(line, `but it needs ${name}=${values.join("|")}`);
    return given[name];
  };
  return {
    share: oneOf("share", "none", "alias", "copy"),
    reclaim: oneOf("reclaim", "drop", "scope"),
    reclaimsCycles: oneOf("reclaims-cycles", "yes", "no") === "yes",
    nodes: "nodes" in given ? oneOf("nodes", "inline", "scratch") : undefined,
  };
}

/** The lines between the version and `ready`. */
export function readGreeting([first = "ready", ...lines]: readonly string[]): Greeting {
  const [keyword, lane, ...title] = wordsOf(first);
  if (keyword !== "lane" || !isName(lane)) throw nonsense(first, '"lane NAME TITLE"');
  const greeting: Greeting = {
    name: lane,
    title: title.join(" ") || lane,
    about: {},
    strategies: [],
    workloads: new Set(),
  };
  for (const line of lines) {
    const [kind, name, ...rest] = wordsOf(line);
    const strategy = greeting.strategies.find((each) => each.name === name);
    if (kind === "workload" && name) greeting.workloads.add([name, ...rest].join(" "));
    else if (kind === "about" && /^[a-z][\w-]*$/i.test(name ?? "")) greeting.about[name] = rest.join(" ");
    else if (kind === "strategy" && isName(name) && !strategy)
      greeting.strategies.push({ name, summary: rest.join(" "), joins: [] });
    else if (kind === "joins" && strategy) strategy.joins.push(...rest);
    else if (kind === "type" && strategy) strategy.type = rest.join(" ") || undefined;
    else if (kind === "capabilities" && strategy) strategy.capabilities = capabilitiesIn(line, rest);
    else if (["joins", "type", "capabilities"].includes(kind))
      throw refusal(line, "but no earlier line names that strategy");
    else if (kind === "strategy" && name)
      throw refusal(line, strategy ? "for the second time" : 'but a name has only letters, digits, "_" and "-"');
    else throw nonsense(line, "about, strategy, type, capabilities, joins, workload or ready, with a name");
  }
  if (greeting.strategies.length === 0 || greeting.workloads.size === 0)
    throw new WorkerFailure("error", "the program's greeting must name a strategy and a workload");
  return greeting;
}

/** The words after the keyword, unless the program has answered with a failure. */
function answer(line: string, usage: string): string[] {
  const [keyword, ...words] = wordsOf(line);
  const status = STATUSES.find((each) => each === words[0]);
  if (keyword === "fail" && status && status !== "ok")
    throw new WorkerFailure(status, words.slice(1).join(" ") || status);
  if (keyword === "fail") throw refusal(line, `but the status must be one of ${STATUSES.slice(1).join(", ")}`);
  if (keyword !== wordsOf(usage)[0]) throw nonsense(line, `"${usage}"`);
  return words;
}

/** One number of an answer. */
interface Field {
  readonly name: string;
  fits(value: number): boolean;
  /** What it must be. */
  readonly rule: string;
}

const count = (name: string, least = 0): Field => ({
  name,
  fits: (value) => Number.isSafeInteger(value) && value >= least,
  rule: `a whole number from ${least} up`,
});
/** A signed one is as good. */
const CHECKSUM: Field = {
  name: "CHECKSUM",
  fits: (value) => Number.isInteger(value) && value >= -(2 ** 31) && value < 2 ** 32,
  rule: "a whole number of 32 bits: take it modulo 4294967296",
};
/** Up to a year. Ratios of anything beyond that, or below a nanosecond, could overflow. */
const milliseconds = (name: string, least: number): Field => ({
  name,
  fits: (value) => value >= least && value <= 3e10,
  rule: `milliseconds, from ${least} up to a year`,
});

const refusal = (line: string, cause: string): WorkerFailure =>
  new WorkerFailure("error", `the program said ${excerpt(line)}, ${cause}`);

function numberOf(line: string, word: string, { name, fits, rule }: Field): number {
  if (word !== "" && fits(Number(word))) return Number(word);
  throw refusal(line, `but ${name} must be ${rule}, and not ${excerpt(word)}`);
}

/** The numbers of an answer, and its optional figures, which have the form NAME=VALUE. Unknown ones are passed over. */
function figuresOf(line: string, usage: string): { words: string[]; named(name: string): number | undefined } {
  const all = answer(line, usage);
  return {
    words: all.filter((word) => !word.includes("=")),
    named(name) {
      const word = all.find((each) => each.startsWith(`${name}=`));
      return word === undefined ? undefined : numberOf(line, word.slice(name.length + 1), count(name));
    },
  };
}

/** Returns the form. */
export function readLoaded(line: string): string {
  return answer(line, "loaded FORM").join(" ") || "direct";
}

const MEMORY_FIELDS = ["PEAK_BYTES", "PEAK_NODES", "ALLOCATIONS", "FREES", "LEAKED_NODES", "LEAKED_BYTES"];

export interface Counted {
  readonly checksum: number;
  readonly memory?: Memory;
  readonly resources?: Resources;
  readonly usesLinks?: boolean;
}

function memoryOf([peakBytes, peakNodes, allocations, frees, leakedNodes, leakedBytes]: number[]): Memory | undefined {
  // No workload fits in no memory, so the program cannot have seen its own.
  if (!peakBytes && !leakedNodes && !leakedBytes) return undefined;
  const bytesPerNode = peakBytes / Math.max(1, peakNodes);
  return { estimate: false, peakBytes, leakedBytes, leakedNodes, allocations, frees, bytesPerNode };
}

export function readCounted(line: string): Counted {
  const usage = `counted CHECKSUM [${MEMORY_FIELDS.join(" ")}]`;
  const { words, named } = figuresOf(line, usage);
  if (words.length !== 1 && words.length !== 1 + MEMORY_FIELDS.length)
    throw refusal(line, `which has ${words.length} numbers, where "${usage}" has 1 or ${1 + MEMORY_FIELDS.length}`);
  const checksum = numberOf(line, words[0], CHECKSUM) >>> 0;
  const memory = memoryOf(words.slice(1).map((word, index) => numberOf(line, word, count(MEMORY_FIELDS[index]))));
  const [acquired, mostOpen, unreleased] = ["acquired", "most-open", "unreleased"].map(named);
  const links = named("links");
  const counted = { checksum, memory, usesLinks: links === undefined ? undefined : links > 0 };
  if (acquired === undefined && mostOpen === undefined && unreleased === undefined) return counted;
  if (acquired === undefined || mostOpen === undefined || unreleased === undefined)
    throw refusal(line, "but acquired, most-open and unreleased go together");
  return { ...counted, resources: { acquired, mostOpen, unreleased, late: 0, estimate: false } };
}

export function readRan(line: string): Slice & { checksum: number } {
  const usage = "ran ITERATIONS TOTAL_MS CHECKSUM PHASE_MS...";
  const fields = [count("ITERATIONS", 1), milliseconds("TOTAL_MS", 1e-6), CHECKSUM];
  const { words, named } = figuresOf(line, usage);
  const percent = named("overlap");
  if ((percent ?? 0) > 100) throw refusal(line, "but overlap must be a percentage");
  if (words.length < fields.length) throw refusal(line, `which lacks the ${fields[words.length].name} of "${usage}"`);
  const [iterations, totalMs, checksum, ...phasesMs] = words.map((word, index) =>
    numberOf(line, word, fields[index] ?? milliseconds("PHASE_MS", 0)),
  );
  return { iterations, totalMs, checksum: checksum >>> 0, phasesMs, overlap: percent && percent / 100 };
}
