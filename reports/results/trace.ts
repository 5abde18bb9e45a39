import { z } from "zod";

const count = z.number().nonnegative();

/** An allocation trace as a whole, with sizes as the program asked for them. */
export const traceSchema = z.object({
  format: z.string(),
  notes: z.array(z.string()).describe("What was skipped or assumed"),
  events: count,
  replayedEvents: count,
  allocations: count,
  peakBytes: count,
  totalBytes: count,
  leakedBytes: count.describe("What the program never freed"),
  leakedBlocks: count,
  pooledBytes: count.describe("What a free list for each size would take"),
  sizes: z.object({ distinct: count, median: count, ninthDecile: count, largest: count }),
  lifetimes: z
    .array(z.object({ upTo: count, blocks: count }))
    .describe("The blocks that were freed, by how many other allocations came in between"),
});

export type TraceFacts = z.infer<typeof traceSchema>;
