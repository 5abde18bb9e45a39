import type { Allocator } from "./allocators/allocator.js";
import type { Container } from "./container.js";
import type { CountingHeap } from "./heap/heap.js";
import { copyingOut } from "./scope-result.js";

/** What a strategy can do. Structures choose their form by it, and `check` holds the strategy to it. */
export interface Capabilities {
  /** What `share` gives: nothing (it throws), the same node, or an independent copy. */
  readonly share: "none" | "alias" | "copy";
  /** What gives a node's memory back: losing its last owner (by `settle` at the latest), or the end of its scope. */
  readonly reclaim: "drop" | "scope";
  /** Whether leaving a scope cleans up references that are still held to nodes made inside it. */
  readonly scopeCleanup: boolean;
  /** Whether nodes that own each other are reclaimed. */
  readonly reclaimsCycles: boolean;
  /**
   * Whether `copy` puts work off. Then `child` and `detach` may allocate, and a part of a copy that is forgotten may
   * last as long as the scope of its original. False if left out.
   */
  readonly lazyCopy?: boolean;
  /** `scratch` if the nodes of inner scopes lie in an arena. The advice then names what that demands of a program. */
  readonly nodes?: "scratch";
  /** Whether nodes are V8 objects and not heap blocks, which makes memory figures estimates. False if left out. */
  readonly managed?: boolean;
  /** Whether it says what is live with `heap.count`, since its nodes are not one block each. False if left out. */
  readonly countsNodes?: boolean;
  /** Whether a non-owning link reads as empty once its target has died, by `settle` at the latest. False if left out. */
  readonly linksExpire?: boolean;
  /** Whether references are V8 objects around nodes in the heap, which makes figures estimates. False if left out. */
  readonly wrappers?: boolean;
  /** Whether a dropped node stays until a finalizer frees it, even past `settle`. False if left out. */
  readonly freesByFinalizer?: boolean;
  /**
   * Whether it keeps the rules for destructors and for results that leave a scope. If left out, they are tried, and a
   * workload that needs one which it breaks is unsupported. If true, `check` fails when it breaks one.
   */
  readonly destructors?: boolean;
}

/** A number that users set with `-s name:option=value`. */
export interface StrategyOption {
  readonly summary: string;
  readonly default: number;
  readonly min: number;
  readonly max: number;
}

export interface StrategyDefinition<C> {
  readonly name: string;
  readonly summary: string;
  readonly capabilities: Capabilities;
  readonly options?: Readonly<Record<string, StrategyOption>>;
  /** What its blocks come from, unless the user chooses another. */
  readonly allocator?: Allocator;
  create(heap: CountingHeap, options: Readonly<Record<string, number>>): C;
}

export type Strategy = StrategyDefinition<Container>;

/** Hides a strategy's handle type behind the reference types that workloads see. */
export function defineStrategy<H>(definition: StrategyDefinition<Container<H, H, H>>): Strategy {
  return definition as unknown as Strategy;
}

/** Whether the accounts know how many of its nodes are live. */
export function showsNodes({ managed, countsNodes }: Capabilities): boolean {
  return countsNodes === true || !managed;
}

/** Whether V8's collector has a part in its time and its memory. */
export function usesV8Heap({ managed, wrappers }: Capabilities): boolean {
  return managed === true || wrappers === true;
}

/** Whether the accounts show, once it has settled, just the nodes that the program still owns. */
export function freesOnDrop(capabilities: Capabilities): boolean {
  return showsNodes(capabilities) && capabilities.reclaim === "drop" && !capabilities.freesByFinalizer;
}

/** Adds those optional methods that a container lacks and its capabilities imply. */
function completed(c: Container, capabilities: Capabilities): Container {
  const { scopeCleanup, reclaim } = capabilities;
  const wouldFreeResult = reclaim === "scope" || (scopeCleanup && freesOnDrop(capabilities));
  const implied: Pick<Container, "scopeReturning" | "enterLastingScope"> = {
    scopeReturning: wouldFreeResult ? copyingOut(c) : (body) => c.scope(body),
    enterLastingScope: reclaim === "drop" ? () => () => {} : undefined,
  };
  for (const [name, method] of Object.entries(implied))
    if (Object(c) === c && !(name in c)) Reflect.set(c, name, method);
  return c;
}

/** The values of some options, with defaults for those that `chosen` leaves out. */
export function withDefaults(
  declared: Strategy["options"] = {},
  chosen: Readonly<Record<string, number>> = {},
): Record<string, number> {
  return { ...Object.fromEntries(Object.entries(declared).map(([name, option]) => [name, option.default])), ...chosen };
}

/** A container of the strategy, with defaults for the options that `chosen` leaves out. */
export function instantiate(
  strategy: Strategy,
  heap: CountingHeap,
  chosen: Readonly<Record<string, number>> = {},
): Container {
  return completed(strategy.create(heap, withDefaults(strategy.options, chosen)), strategy.capabilities);
}
