import { CHURN } from "../../../reports/results/comparisons.js";
import type { Work } from "../../../reports/results/schema.js";
import type { Capabilities } from "../../../strategies/strategy.js";
import { loadStrategy } from "../../system/modules/load.js";
import type { LoadedJob } from "../job.js";
import { runObserved } from "./observed-run.js";
import { OpenResources } from "./resources.js";

/** What a workload calls for, whatever the strategy. */
export interface Needs {
  readonly work: Work;
  /** The most resources at once. */
  readonly resources: number;
  /** The ownership operation after which the most is live. */
  readonly peakAt: number;
  /** Whether most nodes are freed long before the end, at the end of a scope or not. */
  readonly freesEarly: boolean;
}

/** Counts the bytes that an arena for each scope would hold. What outlives a scope moves to the one around it. */
class ArenaModel {
  most = 0;
  /** Whether a scope has been entered inside that of the iteration. */
  hasScopes = false;
  private held = 0;
  private live = 0;
  private readonly entries: { held: number; live: number }[] = [];

  note(live: number): void {
    this.held += Math.max(0, live - this.live);
    this.live = live;
    this.most = Math.max(this.most, this.held);
  }

  enter(): void {
    this.hasScopes ||= this.entries.length > 0;
    this.entries.push({ held: this.held, live: this.live });
  }

  leave(): void {
    const { held = 0, live = 0 } = this.entries.pop() ?? {};
    this.held = held + Math.max(0, this.live - live);
  }
}

/** The form in which every user of a node owns it, or else the nearest that the workload has. */
export function toldForNeeds({ strategy, workload }: LoadedJob): Capabilities | undefined {
  const forms = (["alias", "none", "copy"] as const).map((share) => ({ ...strategy.capabilities, share }));
  return forms.find((form) => !workload.unsupported?.(form));
}

/** Far slower than plain counts: cycles are collected whenever there seems to be a new most. */
async function mostOpenWithoutCycles(collecting: LoadedJob, told: Capabilities | undefined): Promise<number> {
  const traced = new OpenResources();
  await runObserved(
    collecting,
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

/**
 * Runs the form in which every user of a node owns it. Reference counts then hold just what the program can reach, as
 * long as no cycle is among the garbage.
 * @param loaded With plain counts for its strategy.
 * @param collectorUrl Of counts that also collect cycles.
 */
export async function needsOf(loaded: LoadedJob, collectorUrl: string): Promise<Needs> {
  const told = toldForNeeds(loaded);
  const counted = new OpenResources();
  let [shares, operations, peakAt, most] = [false, 0, 0, 0];
  const arena = new ArenaModel();
  const { heap } = await runObserved(
    loaded,
    (_, { accounts }) => ({
      created: counted.created,
      enterScope: () => arena.enter(),
      after(operation) {
        operations++;
        arena.note(accounts.liveBytes);
        if (operation === "scope") arena.leave();
        if (accounts.heldBytes > most) [peakAt, most] = [operations, accounts.heldBytes];
        shares ||= operation === "share";
        counted.noteMost();
      },
    }),
    told,
  );
  const { peakBytes, peakNodes, liveNodes, allocations } = heap.accounts;
  const work = {
    liveBytes: peakBytes,
    turnover: Number((arena.most / Math.max(1, peakBytes)).toPrecision(3)),
    hasScopes: arena.hasScopes || undefined,
    shares,
    cycles: liveNodes > 0,
  };
  const freesEarly = allocations >= CHURN * peakNodes;
  if (counted.open === 0) return { work, peakAt, freesEarly, resources: counted.most };
  const strategy = await loadStrategy({ url: collectorUrl });
  return { work, peakAt, freesEarly, resources: await mostOpenWithoutCycles({ ...loaded, strategy }, told) };
}
