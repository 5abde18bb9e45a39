import { prepareAtomics } from "../../strategies/memory/atomics.js";
import { startCoverage } from "../measure/counts/coverage.js";
import { survivingBytes } from "../measure/v8-heap.js";
import { loadAllocator, loadStrategy, type StrategyRef } from "../system/modules/load.js";
import { serve } from "../system/processes/serve.js";
import { ALLOCATOR_RULES, type AllocatorTrial } from "./contract/allocator-rules.js";
import { FEATURES } from "./contract/feature-rules.js";
import { RULES } from "./contract/rules.js";
import { breakingDepth, type Observed, observeMistake, runUnchecked } from "./mistakes/outcome.js";
import { MISTAKES } from "./mistakes/programs.js";
import { tryStructures } from "./random/structures.js";
import { Ledger } from "./sample-resources.js";
import { type Subject, TestBed } from "./test-bed.js";
import { unrunLines } from "./unrun-lines.js";

prepareAtomics();

let subject: Subject;
let longLived: TestBed | undefined;
let takeCoverage: ReturnType<typeof startCoverage> = () => [];

const handlers = {
  async load(ref: StrategyRef & Pick<Subject, "foreign"> & { readonly watchesLines?: boolean }): Promise<void> {
    if (ref.watchesLines) takeCoverage = startCoverage(false);
    subject = { strategy: await loadStrategy(ref), options: ref.options, foreign: ref.foreign, lacks: ref.lacks };
  },
  mistake: (index: number): Promise<Observed> => observeMistake(subject, MISTAKES[index]),
  unchecked: (index: number): Promise<string> => runUnchecked(subject, MISTAKES[index]),
  breakingDepth: (index: number): number | undefined => breakingDepth(subject, MISTAKES[index]),
  rule: async (name: string): Promise<string> => RULES[name](subject),
  unrunLines: (): ReturnType<typeof unrunLines> => unrunLines(takeCoverage()),
  async allocatorRule({ url, rule, trial }: { url: string; rule: string; trial: AllocatorTrial }): Promise<void> {
    ALLOCATOR_RULES[rule](await loadAllocator(url), trial);
  },
  structures: (seed: number): string => tryStructures(subject, seed),
  async round(seed: number): Promise<{ operations: number; heldBytes: number; isPartial?: boolean }> {
    const { runRound } = await import("./random/operations.js");
    const { capabilities } = subject.strategy;
    longLived ??= TestBed.real(subject);
    try {
      const operations = runRound(subject, seed, longLived);
      await longLived.finish();
      Ledger.forgetAll();
      return { operations, heldBytes: capabilities.managed ? survivingBytes() : longLived.heap.accounts.heldBytes };
    } catch (error) {
      // A strategy is held only to the features that it promises.
      const { lacks } = subject;
      if (!lacks || FEATURES.every((feature) => lacks[feature])) throw error;
      subject = { ...subject, lacks: { destructors: "untried", results: "untried" } };
      longLived = undefined;
      return { ...(await handlers.round(seed)), isPartial: true };
    }
  },
};

export type StressApi = typeof handlers;
serve(handlers);
