import type { Graph } from "../../../workloads/data/graph.js";
import { excerpt, InputError } from "../../system/files/input-error.js";

/** V8's largest `Map` or `Set` has 2^24 entries. JSON needs none. */
export const LIMITS = { nodes: 16_000_000, edges: 16_000_000, values: 100_000_000 } as const;

/** Each option is the flag of the same name. */
export interface ReadOptions {
  readonly format?: string;
  readonly encoding?: string;
  readonly separator?: string;
  readonly header?: boolean;
  readonly source?: string;
  readonly target?: string;
  readonly undirected?: boolean;
}

/** How a file was read. */
export interface Reading {
  readonly format: string;
  readonly encoding: string;
  readonly separator?: string;
  readonly header?: boolean;
  readonly columns?: { readonly source: string; readonly target: string };
  readonly undirected: boolean;
  /** What was skipped or assumed. */
  readonly notes: readonly string[];
}

/** What a file of objects says of their classes and fields. */
export interface Anatomy {
  classOf(vertex: number): string;
  roleOf(vertex: number): Role;
  /** By its place in `Graph.targets`: a field's name, `ELEMENT`, or nothing for a link that is the engine's own. */
  fieldOf(edge: number): string | undefined;
}

/**
 * - `object`: one of the program's, with fields.
 * - `collection`: an array, a map or a set, whose elements belong to whoever has it in a field.
 * - `part`: other data of an object, such as a string, a closure or the store behind an array.
 * - `scope`: the variables that closures have captured.
 * - `engine`: hidden classes, code and the like.
 */
export type Role = "object" | "collection" | "part" | "scope" | "engine";
/** The field of a link that has no name of its own. */
export const ELEMENT = "[]";

export interface Parsed {
  readonly graph: Graph;
  readonly anatomy?: Anatomy;
  /** Whether the file has links that are not in the graph, so that nothing can be said of leaks. */
  readonly lacksLinks?: boolean;
  nameOf(vertex: number): string;
  readonly reading: Partial<Reading>;
}

export function demandWithin(what: "nodes" | "edges" | "values", count: number): void {
  if (count > LIMITS[what])
    throw new InputError(`it has more than the limit of ${LIMITS[what].toLocaleString("en-US")} ${what}`);
}

const MOST_NAMED = 8;

/** A note on what was left unread, if anything was. */
export function ignored(what: string, names: Iterable<string>): string[] {
  const all = [...new Set(names)];
  const shown = all.slice(0, MOST_NAMED).map(excerpt).join(", ");
  return all.length > 0 ? [`Ignored ${what}: ${shown}${all.length > MOST_NAMED ? " and more" : ""}.`] : [];
}

export interface Input extends Parsed {
  readonly reading: Reading;
}
