import type { Candidate } from "./candidate.js";
import { being, type Fault } from "./faults.js";

// What a candidate's rivals change about it.

const aside = (one: string, several: string): Fault => ({ ...being(one, several, "are the same code"), isAside: true });

const formsOf = ({ cells }: Candidate): string => cells.map(({ form }) => form).join();
const isSoleOwner = ({ capabilities: known }: Candidate): boolean =>
  known?.share === "none" && known.reclaim === "drop" && !known.nodes;

const ONLY_IN_TYPESCRIPT: Fault = {
  ...being("can beat one owner only in TypeScript"),
  isAside: true,
};

/** Why one candidate is nothing but another here, if it is. */
function sameness(one: Candidate, other: Candidate, isEarlier: boolean): Fault | undefined {
  if (one.isStandIn)
    return other.condition === "no-pointers" && (!other.isStandIn || isEarlier)
      ? aside("is plain values here", "are plain values here")
      : undefined;
  if (!isSoleOwner(other)) return undefined;
  if (one.noFasterThan && one.noFasterThan === other.type && !other.overflowsWhenDeep) return ONLY_IN_TYPESCRIPT;
  if (one.capabilities?.nodes === "scratch" && !one.cells.some(({ work }) => work?.hasScopes))
    return aside("has no inner scope here", "have no inner scope here");
  // In a compiled language, values that are never copied are the very code of a sole owner.
  const isOfSameType = other.type !== undefined && !!one.type?.includes(other.type);
  return one.capabilities?.share === "copy" && isOfSameType && formsOf(other) === formsOf(one)
    ? aside("copies nothing here", "copy nothing here")
    : undefined;
}

/** Sets aside those whose own idea plays no part in a workload, so that luck cannot choose between two names for one code. */
export function withoutSameCode(all: readonly Candidate[]): Candidate[] {
  return all.map((one, place) => {
    const reasons = all.map((other, index) =>
      other === one || other.fault ? undefined : sameness(one, other, index < place),
    );
    return one.fault ? one : { ...one, fault: reasons.find(Boolean) };
  });
}

/** A strategy whose mistakes were not tried ranks as no safer than the least safe of those that were. */
export function withUnknownAsWorst(all: readonly Candidate[]): Candidate[] {
  const [worst] = all.filter(({ hazards, fault }) => hazards && !fault).toSorted((a, b) => b.handicap - a.handicap);
  return all.map((one) =>
    one.hazards || !worst ? one : { ...one, rankedHazards: worst.hazards, handicap: worst.handicap },
  );
}
