export type FindingKind =
  | "use-after-free"
  | "double-free"
  | "invalid-free"
  | "out-of-bounds"
  | "uninitialised-read"
  | "stale-view"
  | "broken-accounts";

/** A place in the program. It is put into words only if a finding needs it. */
export interface Site {
  toString(): string;
  readonly isEndOfScope?: boolean;
}

/** A misuse of memory, with the places in the program where the block was created, freed and misused. */
export class MemoryError extends Error {
  override readonly name = "MemoryError";

  constructor(
    readonly kind: FindingKind,
    readonly sites: { readonly created?: Site; readonly freed?: Site; readonly misused: Site },
    readonly remarks: readonly string[] = [],
  ) {
    const places = Object.entries(sites).filter(([, site]) => site);
    const events = places.map(
      ([event, site]) => `${kind === "double-free" && event === "misused" ? "freed again" : event} at ${site}`,
    );
    super(`${kind}: ${[...events, ...remarks].join("; ")}`);
  }
}

export interface Leaks {
  readonly nodes: number;
  readonly bytes: number;
  /** Leaked blocks that no other leaked block points at, and one block of each leaked cycle. */
  readonly direct: number;
  readonly indirect: number;
  /** Where the first of them was created. */
  readonly created?: Site;
}

export const HOW_TO_LEAVE_A_SCOPE = "to keep a node past its scope, return it from scopeReturning(c, body)";

export function describeLeaks({ nodes, bytes, direct, indirect, created }: Leaks): string {
  const where = created ? `; created at ${created}` : "";
  return `${nodes} ${nodes === 1 ? "node" : "nodes"}, ${bytes} bytes (${direct} direct, ${indirect} indirect)${where}`;
}
