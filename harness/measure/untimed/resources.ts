import { destructors } from "../../../strategies/destructor.js";
import type { Shape } from "../../../strategies/shape.js";
import { loadStrategy } from "../../modules/load.js";
import type { LoadedJob } from "../job.js";
import { runObserved } from "./observed-run.js";

/** The resources of one run: each node with a destructor holds one, from its creation or copy until that has run. */
export class OpenResources {
  most = 0;
  private made = 0;
  private readonly copiedBefore = destructors.copied;
  private readonly destroyedBefore = destructors.destroyed;

  /** For an observer. */
  readonly created = (shape: Shape): void => {
    if (shape.destructor) this.made++;
  };

  get acquired(): number {
    return this.made + destructors.copied - this.copiedBefore;
  }

  get open(): number {
    return this.acquired - (destructors.destroyed - this.destroyedBefore);
  }

  /** Call it after every operation. */
  noteMost(): void {
    this.most = Math.max(this.most, this.open);
  }
}

/**
 * The most resources that a workload needs at once, whatever the strategy. That is the most that it can reach in the form
 * in which every user of a node owns it, and so what counts keep open, as long as no cycle is among the garbage.
 * @param loaded With plain counts for its strategy.
 * @param collectorUrl Of counts that also collect cycles.
 */
export async function neededResources(loaded: LoadedJob, collectorUrl: string): Promise<number> {
  const { capabilities } = loaded.strategy;
  const forms = (["alias", "none", "copy"] as const).map((share) => ({ ...capabilities, share }));
  const told = forms.find((form) => !loaded.workload.unsupported?.(form));
  const counted = new OpenResources();
  await runObserved(loaded, () => ({ created: counted.created, after: () => counted.noteMost() }), told);
  if (counted.open === 0) return counted.most;

  // Far slower: cycles are collected whenever there seems to be a new most.
  const traced = new OpenResources();
  await runObserved(
    { ...loaded, strategy: await loadStrategy({ url: collectorUrl }) },
    (c) => ({
      created: traced.created,
      after() {
        if (traced.open <= traced.most) return;
        c.settle();
        traced.noteMost();
      },
    }),
    told,
  );
  return traced.most;
}
