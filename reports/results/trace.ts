import { z } from "zod";

const count = z.number().nonnegative();

const site = z.object({
  function: z.string(),
  file: z.string().nullable(),
  line: count.nullable(),
  allocations: count,
  bytes: count,
  meanLifetime: count.nullable().describe("In other allocations, for the blocks that were freed"),
  leakedBlocks: count,
  leakedBytes: count,
});

const arena = z.object({
  scope: z.string().describe("The deepest function that all its stacks share"),
  file: z.string().nullable(),
  sites: z.array(site),
  allocations: count,
  resets: count,
  bytes: count.describe("The most that is allocated between two resets"),
  isGrowth: z.boolean().optional().describe("Whether most of its blocks only take the place of smaller ones"),
  leftOut: z.array(site),
});

const pool = z.object({ site: site.nullable(), size: count, allocations: count, mostLive: count });

const saving = z.object({
  change: z.string().describe('"arena N" or "pool N", from 1, or "malloc" for the allocator of --malloc'),
  lane: z.string().optional(),
  plainMs: count.describe("The replay without any change"),
  ratio: count,
  low: count,
  high: count,
  verdict: z.string(),
  extraBytes: z.number().optional(),
});

const series = z.array(z.array(count));

/** An allocation trace as a whole, with sizes as the program asked for them. */
export const traceSchema = z.object({
  format: z.string(),
  command: z.string().optional().describe("What was recorded"),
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
  sites: z.array(site).optional().describe("The busiest first"),
  arenas: z.array(arena).optional(),
  pools: z.array(pool).optional(),
  savings: z.array(saving).optional(),
  views: z
    .array(z.object({ from: count, to: count, least: series, most: series }))
    .optional()
    .describe("The range of the live bytes, for each arena and then the rest, between two counts of allocations"),
});

export type TraceFacts = z.infer<typeof traceSchema>;
export type Site = z.infer<typeof site>;
export type Arena = z.infer<typeof arena>;
export type Pool = z.infer<typeof pool>;
export type Saving = z.infer<typeof saving>;
