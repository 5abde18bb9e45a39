import { prepareAtomics } from "../../strategies/memory/atomics.js";
import { survivingBytes } from "../measure/untimed/v8-heap.js";
import { loadAllocator, loadStrategy, type StrategyRef } from "../modules/load.js";
import { serve } from "../workers/serve.js";
import { ALLOCATOR_RULES, type AllocatorTrial } from "./contract/allocator-rules.js";
import { RULES } from "./contract/rules.js";
import { breakingDepth, type Observed, observeMistake, runUnchecked } from "./mistakes/outcome.js";
import { MISTAKES } from "./mistakes/programs.js";
import { tryStructures } from "./random/structures.js";
import { type Subject, TestBed } from "./test-bed.js";

prepareAtomics();

let subject: Subject;
let longLived: TestBed | undefined;

const handlers = {
  async load(ref: StrategyRef & Pick<Subject, "foreign">): Promise<void> {
    subject = { strategy: await loadStrategy(ref), options: ref.options, foreign: ref.foreign };
  },
  mistake: (index: number): Promise<Observed> => observeMistake(subject, MISTAKES[index]),
  unchecked: (index: number): string => runUnchecked(subject, MISTAKES[index]),
  breakingDepth: (index: number): number | undefined => breakingDepth(subject, MISTAKES[index]),
  rule: async (name: string): Promise<string | undefined> => RULES[name](subject),
  async allocatorRule({ url, rule, trial }: { url: string; rule: string; trial: AllocatorTrial }): Promise<void> {
    ALLOCATOR_RULES[rule](await loadAllocator(url), trial);
  },
  structures: (seed: number): string => tryStructures(subject, seed),
  async round(seed: number): Promise<{ operations: number; heldBytes: number }> {
    const { runRound } = await import("./random/operations.js");
    longLived ??= TestBed.real(subject);
    const operations = runRound(subject, seed, longLived);
    return {
      operations,
      heldBytes: subject.strategy.capabilities.managed ? survivingBytes() : longLived.heap.accounts.heldBytes,
    };
  },
};

export type StressApi = typeof handlers;
serve(handlers);
