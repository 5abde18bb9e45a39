import { z } from "zod";
import { count } from "./fields.js";

const countedFunction = z.object({
  name: z.string(),
  file: z.string().optional().describe("Below ownbench's own folder, or as a user's module is named"),
  line: count.optional(),
  calls: count.optional(),
  executed: count,
});

/** What one iteration executes, from a pass that is never timed. */
export const countsSchema = z.object({
  executed: count,
  unit: z.enum(["blocks", "instructions"]).describe("V8's basic blocks, or the machine's instructions under valgrind"),
  functions: z.array(countedFunction).describe("The busiest first. A function's figure leaves out those that it calls"),
  estimate: z.boolean().optional().describe("Whether it can differ from run to run"),
  spread: count.optional().describe("Of an estimate: how far a second pass was from the first"),
});

export type Counts = z.infer<typeof countsSchema>;
export type CountedFunction = z.infer<typeof countedFunction>;

/**
 * The functions that execute more in one than in the other, each by how much, and the most first. They go by name, since
 * lines move with every edit, and a method that overrides another takes over its work.
 */
export function risesOver(before: Counts, after: Counts): CountedFunction[] {
  const total = ({ functions }: Counts, isCounted: (each: CountedFunction) => boolean): number =>
    functions.filter(isCounted).reduce((sum, { executed }) => sum + executed, 0);
  const rise = (isCounted: (each: CountedFunction) => boolean): number =>
    total(after, isCounted) - total(before, isCounted);
  const ownRise = ({ name, file }: CountedFunction): number => rise((each) => each.name === name && each.file === file);
  // Of those with one name, the last in this order stands for all.
  const byName = new Map(after.functions.toSorted((a, b) => ownRise(a) - ownRise(b)).map((each) => [each.name, each]));
  return [...byName.values()]
    .map((one) => ({ ...one, executed: rise(({ name }) => name === one.name) }))
    .filter(({ executed }) => executed > 0)
    .sort((a, b) => b.executed - a.executed);
}
