import { z } from "zod";
import { amount, count } from "./fields.js";

// Where a run was measured.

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
  lacks: z
    .array(z.string())
    .optional()
    .describe("What the platform could not do: pinning, cpu-time, page-faults or holding"),
  workerFlags: z.array(z.string()),
  yardstick: count.describe(
    "The version of the method and its reference loop. Times of different versions do not compare",
  ),
  clockMs: amount.describe("The cost of reading the clock once"),
  label: z.string().optional().describe("That of --label"),
  git: z.object({ commit: z.string(), dirty: z.boolean() }).optional().describe("Of the working folder"),
  lanes: z.array(lane).optional().describe("The programs that took turns with the TypeScript strategies"),
});
