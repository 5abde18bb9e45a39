import { z } from "zod";
import { type Allocator, BLOCK_OPERATIONS } from "../../../strategies/allocators/allocator.js";
import { OPERATIONS } from "../../../strategies/container.js";
import { LinearHeap } from "../../../strategies/memory/linear-heap.js";
import { instantiate, type Strategy } from "../../../strategies/strategy.js";
import type { Workload } from "../../../workloads/workload.js";
import { serve } from "../processes/serve.js";

const method = z.custom((value) => typeof value === "function", "expected a function");
const name = z.string().min(1);

const option = z.object({ summary: z.string(), default: z.number(), min: z.number(), max: z.number() });
const options = z.record(z.string(), option).optional();

const allocatorSchema = z.object({ name, summary: z.string(), create: method });

const strategySchema = z.object({
  name,
  summary: z.string(),
  capabilities: z.object({
    share: z.enum(["none", "alias", "copy"]),
    reclaim: z.enum(["drop", "scope"]),
    scopeCleanup: z.boolean(),
    reclaimsCycles: z.boolean(),
    lazyCopy: z.boolean().optional(),
    nodes: z.literal("scratch").optional(),
    managed: z.boolean().optional(),
    countsNodes: z.boolean().optional(),
    linksExpire: z.boolean().optional(),
    wrappers: z.boolean().optional(),
    freesByFinalizer: z.boolean().optional(),
    destructors: z.boolean().optional(),
  }),
  options,
  allocator: allocatorSchema.optional(),
  create: method,
});

const workloadSchema = z.object({
  name,
  reveals: z.string(),
  size: z.object({
    default: z.number().int().positive(),
    unit: z.string(),
    max: z.number().optional(),
    exponential: z.boolean().optional(),
  }),
  phases: z.array(z.string()).min(1),
  options,
  takesInput: z.boolean().optional(),
  takesTrace: z.boolean().optional(),
  takesThreads: z.boolean().optional(),
  luck: z.number().min(0).max(1).optional(),
  form: method.optional(),
  unsupported: method.optional(),
  expected: method,
  prepare: method,
});

async function load(url: string, schema: z.ZodType): Promise<unknown> {
  const exported = (await import(url)).default;
  if (exported === undefined) throw new TypeError("it has no default export");
  const parsed = schema.safeParse(exported, { error: ({ input }) => (input === undefined ? "missing" : undefined) });
  if (parsed.success) return exported;
  const faults = parsed.error.issues.map(
    ({ path, message }) => `${path.join(".") || "its default export"}: ${message}`,
  );
  throw new TypeError(faults.join("; "));
}

function demandMethods(made: unknown, names: readonly string[]): void {
  const missing = names.filter((each) => typeof (made as Record<string, unknown> | undefined)?.[each] !== "function");
  if (missing.length > 0) throw new TypeError(`what create() returns is missing ${missing.join(", ")}`);
}

/** Users' modules are first loaded here, so that one that prints, hangs or exits cannot take the command with it. */
const handlers = {
  enter: (folder: string): void => process.chdir(folder),
  async strategy(url: string): Promise<Omit<Strategy, "create">> {
    const strategy = (await load(url, strategySchema)) as Strategy;
    demandMethods(instantiate(strategy, new LinearHeap({ allocator: strategy.allocator })), OPERATIONS);
    return strategy;
  },
  async allocator(url: string): Promise<Omit<Allocator, "create">> {
    const allocator = (await load(url, allocatorSchema)) as Allocator;
    demandMethods(allocator.create(new LinearHeap()), BLOCK_OPERATIONS);
    return allocator;
  },
  async workload(url: string): Promise<Omit<Workload, "expected" | "prepare">> {
    return (await load(url, workloadSchema)) as Workload;
  },
};

export type DescribeApi = typeof handlers;
serve(handlers);
