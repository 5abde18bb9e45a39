import type { Strategy } from "../../strategies/strategy.js";
import type { Workload } from "../../workloads/workload.js";

/** A strategy as a worker is told of it. */
export interface StrategyRef {
  readonly url: string;
  readonly options: Readonly<Record<string, number>>;
}

export async function loadStrategy({ url }: Pick<StrategyRef, "url">): Promise<Strategy> {
  return (await import(url)).default;
}

export async function loadWorkload(url: string): Promise<Workload> {
  return (await import(url)).default;
}
