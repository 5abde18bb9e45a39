import { z } from "zod";
import { type Memory, STATUSES } from "../../reports/results/schema.js";
import { excerpt } from "../../workloads/inputs/input.js";
import type { Slice } from "../measure/timing/runner.js";
import { WorkerFailure } from "../workers/failure.js";

// The lines that a program says, as docs/lanes.md describes them. Each reader throws a `WorkerFailure`.

const PROTOCOL = 1;

export interface Greeting {
  readonly name: string;
  readonly title: string;
  readonly about: Record<string, string>;
  readonly strategies: { readonly name: string; readonly summary: string; readonly joins: string[] }[];
  readonly workloads: Set<string>;
}

export function nonsense(line: string, wanted: string): WorkerFailure {
  return new WorkerFailure("error", `the program said ${excerpt(line)}, where the protocol has ${wanted}`);
}

const wordsOf = (line: string): string[] => line.trim().split(/\s+/);
const isName = (word = ""): boolean => /^[\w-]+$/.test(word);

export function demandVersion(line: string): void {
  const [tool, version] = wordsOf(line);
  if (tool !== "ownbench" || !/^\d+$/.test(version)) throw nonsense(line, `"ownbench ${PROTOCOL}"`);
  if (Number(version) !== PROTOCOL)
    throw new WorkerFailure("error", `the program speaks protocol ${version}, and this ownbench speaks ${PROTOCOL}`);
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
    else throw nonsense(line, "about, strategy, joins, workload or ready, with a name");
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
  if (keyword !== wordsOf(usage)[0]) throw nonsense(line, `"${usage}"`);
  return words;
}

function numbers<T>(line: string, usage: string, schema: z.ZodType<T>): T {
  const parsed = schema.safeParse(answer(line, usage).map(Number));
  if (!parsed.success) throw nonsense(line, `"${usage}"`);
  return parsed.data;
}

const count = z.number().int().nonnegative();
/** A signed one is as good. */
const checksum = z
  .number()
  .int()
  .min(-(2 ** 31))
  .max(2 ** 32 - 1)
  .transform((value) => value >>> 0);

/** Returns the form. */
export function readLoaded(line: string): string {
  return answer(line, "loaded FORM").join(" ") || "direct";
}

export function readCounted(line: string): { checksum: number; memory?: Memory } {
  const usage = "counted CHECKSUM PEAK_BYTES PEAK_NODES ALLOCATIONS FREES LEAKED_NODES LEAKED_BYTES";
  const schema = z.union([z.tuple([checksum]), z.tuple([checksum, count, count, count, count, count, count])]);
  const figures = numbers(line, usage, schema);
  if (figures.length === 1) return { checksum: figures[0] };
  const [sum, peakBytes, peakNodes, allocations, frees, leakedNodes, leakedBytes] = figures;
  const bytesPerNode = peakBytes / Math.max(1, peakNodes);
  return {
    checksum: sum,
    memory: { estimate: false, peakBytes, leakedBytes, leakedNodes, allocations, frees, bytesPerNode },
  };
}

/** A year, and a nanosecond. Ratios of anything beyond them could overflow. */
const TOTAL_MS = { most: 3e10, least: 1e-6 };

export function readRan(line: string): Slice & { checksum: number } {
  const time = z.number().max(TOTAL_MS.most);
  const schema = z.tuple([count.positive(), time.min(TOTAL_MS.least), checksum], time.nonnegative());
  const [iterations, totalMs, sum, ...phasesMs] = numbers(line, "ran ITERATIONS TOTAL_MS CHECKSUM PHASE_MS...", schema);
  return { iterations, totalMs, checksum: sum, phasesMs };
}
