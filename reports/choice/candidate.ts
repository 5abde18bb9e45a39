import type { Cell, StrategyInfo } from "../results/schema.js";
import type { Fault } from "./faults.js";
import type { Hazard } from "./hazards.js";

/** What must be true of a program for a strategy to be right for it. */
export type Condition = "dies-together" | "no-cycles" | "outlives-threads" | "no-pointers" | "scratch-stays";

/** A strategy over the comparisons that one choice is for: one workload, or all those of an input. */
export interface Candidate {
  readonly name: string;
  /** Its name without its lane. */
  readonly counterpart: string;
  readonly cells: readonly Cell[];
  /** The most that it needs. That is its footprint, where this is far above its peak. */
  readonly bytes?: number;
  readonly isEstimate: boolean;
  readonly pauseMs?: number;
  /** What its language calls it. */
  readonly type?: string;
  /** In an estimate, a type that it cannot be said to beat. */
  readonly noFasterThan?: string;
  /** The form that it needs, where it cannot have the direct one. */
  readonly form?: string;
  /** Unknown where the mistakes were not run. */
  readonly hazards?: readonly Hazard[];
  /** What it is ranked by. Where its own are unknown, these are the hazards of the least safe of its rivals. */
  readonly rankedHazards?: readonly Hazard[];
  /** What its time is multiplied by for those. The mistake that breaks its condition is not priced again. */
  readonly handicap: number;
  readonly priced: readonly Hazard[];
  readonly overflowsWhenDeep: boolean;
  readonly needsLoop: boolean;
  readonly capabilities?: StrategyInfo["capabilities"];
  /** Whether its own type plays no part here, and plain values stand in for it. */
  readonly isStandIn: boolean;
  readonly condition?: Condition;
  /** Why it is ruled out. */
  readonly fault?: Fault;
}
