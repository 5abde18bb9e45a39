import { z } from "zod";
import { count } from "./fields.js";

const held = z.object({ nodes: count, bytes: count });

/** What results keep of all that is known of an input. */
export const structureSchema = z.object({
  format: z.string(),
  encoding: z.string(),
  separator: z.string().optional(),
  header: z.boolean().optional(),
  columns: z.object({ source: z.string(), target: z.string() }).optional(),
  undirected: z.boolean(),
  notes: z.array(z.string()).describe("What was skipped or assumed"),
  nodes: count,
  edges: count,
  leakedNodes: count
    .nullable()
    .describe("What reference counting would keep. Null where links were seen and not followed"),
  weakened: count.describe("How many edges stop that leak, once they do not own"),
  leadingCycles: z
    .array(z.object({ nodes: z.array(z.string()).min(1), omitted: count, fields: z.array(z.string()).optional() }))
    .describe("Each node owns the next, and the edge from the last to the first is the one to weaken"),
  leakedClasses: z.array(held.extend({ name: z.string() })).optional(),
  leakedByProgram: held.optional(),
  leakedByEngine: held.optional(),
  cures: z
    .array(z.object({ fields: z.array(z.string()), cycles: count, freedNodes: count, freedBytes: count }))
    .optional(),
});

export type Structure = z.infer<typeof structureSchema>;
