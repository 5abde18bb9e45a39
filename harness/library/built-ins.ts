import { allocators as allocatorList } from "../../strategies/allocators/registry.js";
import { strategies as strategyList } from "../../strategies/registry.js";

function byName<T extends { name: string }>(list: readonly T[]): Readonly<Record<string, T>> {
  return Object.freeze(Object.fromEntries(list.map((each) => [each.name, each])));
}

/** The built-in strategies, by name. */
export const strategies = byName(strategyList);
/** The built-in allocators, by name. */
export const allocators = byName(allocatorList);
