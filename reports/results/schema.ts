import { z } from "zod";
import { againstSchema } from "./against.js";
import { countsSchema } from "./counts.js";
import { environment, type lane } from "./environment.js";
import { amount, count, place, positive, value } from "./fields.js";
import { type inputOptionsSchema, settings } from "./settings.js";
import { structureSchema } from "./structure.js";
import { traceSchema } from "./trace.js";

/** Raise it with a migration in `upgrade.ts` whenever an older file would no longer fit this schema. */
export const FORMAT = 1;

const sha256 = z.string().optional().describe("Of the source of a user's module, or of another lane's program");

const sample = z.object({
  set: count.describe("The repetition. Samples of one workload and size with the same number took turns"),
  iterations: z.number().int().positive(),
  totalMs: positive,
  phasesMs: z.array(amount).describe("The total of each phase"),
  wholeMs: positive
    .optional()
    .describe("One iteration, pauses included, with the machine's drift between rounds removed"),
  steadyMs: positive
    .optional()
    .describe("The same from the middle half of the slices. Absent where V8's collector is the strategy"),
  mayPause: z
    .boolean()
    .optional()
    .describe("Whether a user's module took part, which may do more in some iterations than in others"),
  yardstickMs: positive.describe("One iteration of the reference loop in the same repetition"),
  lostMs: amount.optional().describe("What the system gave to other processes meanwhile. It is not in totalMs"),
  settled: z.boolean().describe("Whether V8 had finished compiling, and kept its code while it was timed"),
  collections: count.describe("V8 collections while it was timed"),
  cutCycle: z.boolean().optional().describe("Whether V8's full collections came too far apart to time whole cycles"),
  overlap: amount.optional().describe("With threads: the share of the time in which every one of them had a CPU"),
  pageFaults: count.optional().describe("While it was timed. Only Linux tells them"),
  peakRssBytes: count,
});

const time = z.object({
  medianMs: positive.describe(
    "One whole iteration: the baseline's median over repetitions, times the ratio. Where samples have no wholeMs, the cell's own median",
  ),
  ratio: positive.describe("The mean of the repetitions' ratios to the baseline"),
  low: positive,
  high: positive,
  confidence: amount.describe("The interval's least coverage: 0.95, or less with too few repetitions for a verdict"),
  baseline: z.string(),
  verdict: z.enum(["baseline", "faster", "slower", "same", "unresolved"]),
  outliers: count.optional().describe("The repetitions whose ratio is far from the others. They count like any other"),
  phases: z.array(z.object({ name: z.string(), medianMs: amount, tooShort: z.boolean() })),
});

const prior = z.object({
  variance: amount.describe("Of the logarithm of a repetition's ratio, as is typical of the run's cells of this kind"),
  weight: count.describe("The degrees of freedom that it counts for"),
});

const memory = z.object({
  estimate: z.boolean().describe("True where the figures come from V8 and not from the linear heap"),
  peakBytes: count,
  leakedBytes: count,
  leakedNodes: count,
  allocations: count,
  frees: count,
  bytesPerNode: amount.describe("Peak bytes over the most nodes that were live"),
  footprintBytes: count
    .optional()
    .describe(
      "The furthest that the heap reached, free blocks included. With threads, the pages that the process took",
    ),
  takenAtEndBytes: count.optional().describe("The footprint once the program has freed everything"),
  unchargedBytes: count
    .optional()
    .describe("About what each run keeps in V8's heap without charging it. It is not in the peak"),
  reserveBytes: count.optional().describe("What is still held at the end, tables aside, and serves the next run"),
  allocator: z.string().optional().describe("Where one was chosen, and the strategy took blocks from it"),
  reachableBytes: count.optional().describe("The slots that the program could reach at the peak"),
  timeline: z
    .array(
      z.object({
        progress: amount,
        heldBytes: count,
        footprintBytes: count.optional().describe("With the free blocks below the top of the heap, if there are any"),
        reachableBytes: count,
        openResources: count.optional(),
      }),
    )
    .optional(),
  grows: z
    .boolean()
    .optional()
    .describe("Whether it grows with the length of the run while the live data does not. Absent if not observed"),
  growthBytesPerStep: amount.optional().describe("Where it grows: by how much for each unit of the size"),
  lateNodes: count.optional().describe("Nodes that were still held at the end, and that finalizers freed afterwards"),
  leakedAt: z.string().optional().describe("Where a user's workload made the nodes that it never dropped"),
});

const resources = z.object({
  needed: count.optional().describe("The most that the workload needs at once, whatever the strategy"),
  mostOpen: count.describe("The most that were acquired and not yet released"),
  unreleased: count.describe("Those still open when the program had ended"),
  late: count.describe("Those among the unreleased that finalizers released afterwards"),
  acquired: count,
  estimate: z.boolean().describe("True where the figures depend on when V8 collects"),
});

const work = z.object({
  liveBytes: count.describe("The peak under plain reference counts, which hold what the program can reach"),
  hasScopes: z.boolean().optional().describe("Whether it opens scopes of its own, as for each request"),
  turnover: amount.optional().describe("The peak of an arena for each scope, over that of the live data"),
  shares: z.boolean().optional().describe("Whether a node has several owners, where the strategy allows it"),
  cycles: z.boolean().optional().describe("Whether nodes own each other, where the strategy allows it"),
});

const pauses = z.object({
  operations: count,
  medianMs: amount,
  p99Ms: amount,
  longestMs: amount,
  percentiles: z
    .array(z.object({ percentile: amount, ms: amount }))
    .optional()
    .describe("The distribution, from the median up"),
  settleMs: amount.describe("Work that was still put off when the program ended. It is not among the pauses"),
});

export const STATUSES = [
  "ok",
  "unsupported",
  "wrong-result",
  "stack-overflow",
  "out-of-memory",
  "timeout",
  "error",
] as const;
const status = z.enum(STATUSES);

const cell = z.object({
  ...place,
  strategy: z.string(),
  lane: z.string().optional().describe("Absent for TypeScript. Each lane has its own baseline"),
  options: z
    .record(z.string(), value)
    .optional()
    .describe("The value of each option of its strategy and its workload, and of all else that was varied"),
  form: z.string(),
  status,
  detail: z.string().optional().describe("Why the status is not ok"),
  fault: z.enum(["workload", "strategy"]).optional().describe("Whose code made it fail, where that can be told"),
  misuse: z
    .boolean()
    .optional()
    .describe("Whether the checked heap, or the strategy's own check, caught a misuse of memory"),
  checksum: count.max(2 ** 32 - 1).optional(),
  luck: amount
    .optional()
    .describe("The workload's own noise threshold, as a share. No smaller difference names a winner"),
  noise: amount.optional().describe("The run's noise threshold, as a share, where it is not the default"),
  work: work.optional().describe("What the workload calls for, whatever the strategy"),
  usesLinks: z.boolean().optional().describe("Whether the workload has non-owning links in this form"),
  time: time.optional(),
  memory: memory.optional(),
  resources: resources.optional().describe("For a workload with destructors"),
  turns: count.optional().describe("The turns of the event loop in one iteration, if it had any"),
  pauses: pauses.optional(),
  counts: countsSchema.optional(),
  uncounted: z.string().optional().describe("Why it has no counts, although they were asked for"),
  process: z
    .object({ peakRssBytes: count, collectionsPerIteration: amount, pageFaultsPerIteration: amount.optional() })
    .optional(),
  byMedians: z.boolean().optional().describe("Whether its samples are judged by their median, as version 0.1 did"),
  prior: prior.optional().describe("Of its moderated t. Without one, it is judged as versions 0.2 to 0.4 did"),
  samples: z.array(sample),
  leftOut: z
    .array(amount.nullable())
    .optional()
    .describe(
      "For each repetition in which its threads or its baseline's had too little overlap: that overlap, or null if it is not known",
    ),
});

const mistake = z.object({
  mistake: z.string(),
  does: z.string().optional(),
  strategy: z.string(),
  outcome: z.enum(["safe", "refused", "leak", "corrupt", "crash", "inexpressible", "rejected"]),
  evidence: z.string(),
  leakedNodes: count.optional(),
  leakedBytes: count.optional(),
  unchecked: z.string().optional().describe("What the same program did without the checked heap"),
  breaksAtDepth: count.optional(),
  bound: z.string().optional().describe("How far a trial went that found nothing, where a longer one might"),
  rejectedByCompiler: z
    .boolean()
    .optional()
    .describe(
      "Of a TypeScript strategy: an estimate of whether Rust would refuse the program. The Rust lane observes it",
    ),
  needsLoop: z
    .boolean()
    .optional()
    .describe("Whether it is safe only with a loop, and the default destructor overflows"),
  heldUntilScopeEnds: z.boolean().optional().describe("Whether it is safe because nothing is freed before then"),
});

const check = z.object({
  strategy: z.string(),
  rule: z.string(),
  passed: z.boolean(),
  skipped: z.boolean().optional().describe("Whether it could not be tried in full, so that passing says nothing"),
  detail: z.string(),
  replay: z.string().optional(),
});

const soak = z.object({
  strategy: z.string(),
  operations: count,
  heldBytes: z.array(count).describe("What one long-lived heap held after each round"),
});

const stress = z.object({
  environment,
  strategies: z.array(z.string()),
  seed: count,
  finished: z.boolean(),
  mistakes: z.array(z.object({ name: z.string(), does: z.string() })),
  checks: z.array(check),
  soaks: z.array(soak),
});

const workload = z.object({
  name: z.string(),
  reveals: z.string(),
  unit: z.string(),
  exponential: z.boolean(),
  phases: z.array(z.string()),
  takesInput: z.boolean().optional(),
  sha256,
});

const strategy = z.object({
  name: z.string(),
  summary: z.string(),
  type: z.string().optional().describe("What its language calls it, such as Box<T>"),
  capabilities: z
    .object({
      share: z.enum(["none", "alias", "copy"]),
      reclaim: z.enum(["drop", "scope"]),
      reclaimsCycles: z.boolean(),
      nodes: z
        .enum(["inline", "scratch"])
        .optional()
        .describe("Whether nodes are plain values, or those of inner scopes lie in an arena"),
    })
    .optional(),
  sha256,
});

export const resultsSchema = z
  .object({
    format: z.literal(FORMAT),
    tool: z.literal("ownbench"),
    upgradedFrom: z.string().optional().describe("The version that wrote it, if that did not yet measure growth"),
    startedAt: z.string(),
    environment,
    settings,
    strategies: z.array(strategy),
    structure: structureSchema.optional().describe("How the input was read, and its cycles"),
    trace: traceSchema.optional().describe("The input, if that is an allocation trace"),
    workloads: z.array(workload),
    pending: z.array(z.object(place)).describe("What an interrupted run has left to measure"),
    missing: z
      .array(z.string())
      .optional()
      .describe("The workloads, as given to -w, of shards that a merge did not get"),
    cells: z.array(cell),
    mistakes: z.array(mistake),
    stress: stress.optional(),
    against: againstSchema.optional(),
    parts: z
      .array(z.object({ startedAt: z.string(), environment, workloads: z.array(z.string()) }))
      .optional()
      .describe("Where merged or resumed results were measured"),
  })
  .meta({ title: "ownbench results" });

export type Results = z.infer<typeof resultsSchema>;
export type Environment = z.infer<typeof environment>;
export type LaneInfo = z.infer<typeof lane>;
export type Settings = z.infer<typeof settings>;
export type InputOptions = z.infer<typeof inputOptionsSchema>;
export type WorkloadInfo = z.infer<typeof workload>;
export type Cell = z.infer<typeof cell>;
export type Status = z.infer<typeof status>;
export type Sample = z.infer<typeof sample>;
export type Time = z.infer<typeof time>;
export type Prior = z.infer<typeof prior>;
export type Memory = z.infer<typeof memory>;
export type Resources = z.infer<typeof resources>;
export type Work = z.infer<typeof work>;
export type StrategyInfo = z.infer<typeof strategy>;
export type Pauses = z.infer<typeof pauses>;
export type Mistake = z.infer<typeof mistake>;
export type Check = z.infer<typeof check>;
export type Soak = z.infer<typeof soak>;

/** Names a figure of a cell that no results file could hold, if there is one. */
export function unfitFigure(candidate: Cell): string | undefined {
  const issue = cell.safeParse(candidate).error?.issues[0];
  return issue && `${issue.path.join(".")}: ${issue.message}`;
}

export function resultsJsonSchema(): object {
  return z.toJSONSchema(resultsSchema, { io: "input" });
}
