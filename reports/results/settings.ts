import { z } from "zod";

// What a run was asked to do, and where it ran.

export const count = z.number().int().nonnegative();
export const amount = z.number().nonnegative();
export const positive = z.number().positive();

export const lane = z.object({
  name: z.string().describe("What follows the @ in the names of its strategies"),
  title: z.string(),
  about: z.record(z.string(), z.string()).describe("Such as the compiler, its flags and the allocator"),
});

export const environment = z.object({
  ownbench: z.string(),
  node: z.string(),
  v8: z.string(),
  os: z.string(),
  arch: z.string(),
  cpu: z.string(),
  cores: count,
  memoryBytes: count,
  pinned: z.boolean().describe("Whether every timed process was really pinned to one CPU"),
  jobs: count.optional().describe("How many workloads were measured at once. Absent where that was always 1"),
  lacks: z.array(z.string()).optional().describe("What the platform could not do: pinning, cpu-time or page-faults"),
  workerFlags: z.array(z.string()),
  yardstick: count.describe(
    "The version of the method and its reference loop. Times of different versions do not compare",
  ),
  clockMs: amount.describe("The cost of reading the clock once"),
  label: z.string().optional().describe("That of --label"),
  git: z.object({ commit: z.string(), dirty: z.boolean() }).optional().describe("Of the working folder"),
  lanes: z.array(lane).optional().describe("The programs that took turns with the TypeScript strategies"),
});

export const inputOptionsSchema = z.object({
  format: z.string().optional(),
  encoding: z.string().optional(),
  separator: z.string().optional(),
  header: z.boolean().optional(),
  source: z.string().optional(),
  target: z.string().optional(),
  undirected: z.boolean().optional(),
});

export const settings = z.object({
  strategies: z.array(z.string()).describe("As given to -s, with no absolute path"),
  workloads: z.array(z.string()).describe("As given to -w, with no absolute path"),
  all: z.boolean().optional(),
  seed: count,
  size: count.optional(),
  threads: z.array(count).optional().describe("For the workloads that take threads, in rising order"),
  quick: z.boolean().optional(),
  sweep: z.boolean().optional(),
  shard: z.object({ index: count, of: count }).optional(),
  jobs: count.optional().describe("As given to --jobs"),
  budgetSeconds: positive.optional(),
  noisePercent: amount.optional(),
  against: z.string().optional().describe("As given to --against, with no absolute path"),
  thresholdPercent: amount.optional(),
  instructions: z.boolean().optional(),
  language: z
    .enum(["js", "cpp", "rust"])
    .optional()
    .describe("The one that advice is given for, unless the reader chooses another"),
  timeoutSeconds: positive.optional(),
  heapLimitBytes: count.optional(),
  programs: z.array(z.string()).optional().describe("As given to --program, with no absolute path"),
  malloc: z.string().optional().describe("As given to --malloc, with no folder"),
  allocator: z.string().optional().describe("As given to --allocator, with no absolute path"),
  mistakes: z.boolean().optional().describe("Whether the run itself observed the mistakes of its strategies"),
  timing: z.boolean().optional().describe("False for a run that only counted memory"),
  input: z
    .object({
      file: z.string(),
      sha256: z.string(),
      nodes: count.describe("For a trace, the events that are replayed"),
      edges: count,
      options: inputOptionsSchema,
    })
    .optional(),
});
