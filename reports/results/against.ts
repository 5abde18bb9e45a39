import { z } from "zod";
import { place, positive } from "./fields.js";

const change = z.object({
  ...place,
  strategy: z.string(),
  ratio: positive.optional().describe("The new time over the old, from repetitions in which they took turns"),
  low: positive.optional(),
  high: positive.optional(),
  executed: z.number().optional().describe("The new count over the old"),
  judged: z
    .enum(["time", "count", "inconclusive", "nothing"])
    .optional()
    .describe("What its speed was judged by. Absent where one version has no speed"),
  regressions: z.array(z.string()),
  remarks: z.array(z.string()),
});

/** What `run --against` compared, and what it found. */
export const againstSchema = z.object({
  name: z.string().describe("The revision or the folder"),
  commit: z.string().optional(),
  pairs: z.array(z.object({ old: z.string(), new: z.string() })).describe("The two versions of each strategy"),
  notes: z.array(z.string()).describe("What was not compared, and why"),
  changes: z.array(change),
  verdict: z.enum(["passed", "regressed", "unjudged"]).optional().describe("Absent until the run is finished"),
});

export type Against = z.infer<typeof againstSchema>;
