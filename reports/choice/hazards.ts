import { CHURN } from "../results/comparisons.js";
import type { Cell, Mistake, StrategyInfo } from "../results/schema.js";

/** The worst first. */
const HARMS = ["corrupt", "crash", "leak"] as const;
export type Harm = (typeof HARMS)[number];

/** What a family of mistakes adds to a strategy's time, as a share. These are judgements, and not measurements. */
export const HARM_PRICES: Readonly<Record<Harm, number>> = { corrupt: 0.5, crash: 0.25, leak: 0.25 };

/** Mistakes with one cause. A family is priced once, however many of its members are tried. */
export type Family =
  | "freed node"
  | "second owner"
  | "link"
  | "forgotten free"
  | "cycle"
  | "long chain"
  | "destructor"
  | "skipped destructor"
  | "count"
  | "other";

/** A mistake that does harm under some strategy. */
export interface Hazard {
  readonly mistake: string;
  readonly words: string;
  readonly family: Family;
  readonly harm: Harm;
  /** All that is to be said of it, where the words for its harm would mislead. */
  readonly text?: string;
}

export type Outcomes = readonly Pick<Mistake, "mistake" | "outcome" | "needsLoop" | "heldUntilScopeEnds">[];
type Capabilities = StrategyInfo["capabilities"];

interface Kind extends Pick<Hazard, "words" | "family"> {
  readonly texts?: Readonly<Partial<Record<Harm, string>>>;
  /** The same for plain values, whose links are indexes. */
  readonly ofValues?: Kind["texts"];
  /** Whether a program such as the workload could make the mistake at all. */
  canArise?(cell: Cell, strategy?: Capabilities): boolean;
}

export const SKIPPED_DESTRUCTOR = "skipped-destructor";

const hasLinks = ({ usesLinks = true }: Cell): boolean => usesLinks;
const hasDestructors = ({ resources }: Cell): boolean => resources !== undefined;

/** Of those that do the same harm, the more common mistake comes first. */
const KINDS: ReadonlyMap<string, Kind> = new Map(
  Object.entries({
    "use-after-drop": {
      words: "a use after free",
      family: "freed node",
      ofValues: { corrupt: "a reference that is kept while its container grows corrupts memory" },
    },
    "double-drop": { words: "a double free", family: "freed node" },
    "forgotten-drop": { words: "a forgotten free", family: "forgotten free" },
    "dangling-link": {
      words: "a link to a freed node",
      family: "link",
      ofValues: { corrupt: "a stale index silently reads another node" },
      canArise: hasLinks,
    },
    "wrong-container": {
      words: "a key of another container",
      family: "link",
      texts: { corrupt: "a key or index of the same type, from another container, silently reads another node" },
      canArise: hasLinks,
    },
    [SKIPPED_DESTRUCTOR]: {
      words: "a file or a string in a node",
      family: "skipped destructor",
      texts: { leak: "the arena runs no destructors, so a file or a string in it leaks" },
    },
    "forgotten-count": {
      words: "a count that is not lowered",
      family: "count",
      canArise: (cell) => hasDestructors(cell) && !!cell.work?.shares,
    },
    "escaped-scope": { words: "a node kept past its scope", family: "freed node" },
    "use-after-move": { words: "a use after move", family: "second owner" },
    "shallow-copy": { words: "a copied handle", family: "second owner" },
    "dropped-borrow": { words: "freeing a borrowed node", family: "second owner" },
    "early-exit": { words: "an exception before the free", family: "forgotten free" },
    // Without sharing, it takes a node that is moved into its own child.
    cycle: {
      words: "a cycle",
      family: "cycle",
      canArise: ({ work }, strategy) => strategy?.share !== "none" || !!work?.cycles,
    },
    "freed-early": { words: "an early free", family: "freed node" },
    // Among plain values it is a stale index, which is priced as a link.
    "stale-handle": {
      words: "a stale handle",
      family: "freed node",
      canArise: (_, strategy) => strategy?.nodes !== "inline",
    },
    "deep-teardown": { words: "freeing a long chain", family: "long chain" },
    "deep-copy": { words: "copying a long chain", family: "long chain" },
    "destructor-order": {
      words: "a destructor that follows a link",
      family: "link",
      canArise: (cell) => hasLinks(cell) && hasDestructors(cell),
    },
    "destructor-reenters": { words: "a destructor that frees nodes", family: "destructor", canArise: hasDestructors },
    "destructor-throws": { words: "a destructor that throws", family: "destructor", canArise: hasDestructors },
  } satisfies Record<string, Kind>),
);
const ORDER = [...KINDS.keys()];

/** A wrong index or key reads a live node of the right type. That is a bug, but it is priced like a crash. */
export const isMisreading = ({ family, text }: Hazard): boolean => family === "link" && text !== undefined;

export const priceOf = (hazard: Hazard): number => HARM_PRICES[isMisreading(hazard) ? "crash" : hazard.harm];

export const severity = (harm: Harm): number => HARMS.length - HARMS.indexOf(harm);

/** What can go wrong with one strategy in programs like these cells: the worst of each family, and the worst first. */
export function hazardsOf(outcomes: Outcomes, cells: readonly Cell[], strategy?: Capabilities): Hazard[] {
  // A map that lasts while nodes come and go keeps what is forgotten in it. An arena is ruled out there by its growth.
  const lasts = strategy?.reclaim === "drop" && cells.some(({ work }) => (work?.turnover ?? 1) >= CHURN);
  const hazards = outcomes.flatMap(({ mistake, outcome, heldUntilScopeEnds }): Hazard[] => {
    const { words, family, texts, ofValues, canArise }: Kind = KINDS.get(mistake) ?? {
      words: mistake,
      family: "other",
    };
    if (lasts && heldUntilScopeEnds && family === "forgotten free")
      return [
        { mistake, words, family, harm: "leak", text: "a node that is not removed stays for as long as its map" },
      ];
    const harm = HARMS.find((each) => each === outcome);
    if (!harm || !cells.some((cell) => canArise?.(cell, strategy) ?? true)) return [];
    const text = ((strategy?.nodes === "inline" && ofValues) || texts)?.[harm];
    return [{ mistake, words, family, harm, text }];
  });
  const place = ({ mistake }: Hazard): number => (KINDS.has(mistake) ? ORDER.indexOf(mistake) : ORDER.length);
  hazards.sort((a, b) => severity(b.harm) - severity(a.harm) || place(a) - place(b));
  // A mistake of a later version may be of any family, so it counts only if it does a new kind of harm.
  const covers = (earlier: Hazard, { family, harm }: Hazard): boolean =>
    family === "other" ? earlier.harm === harm : earlier.family === family;
  return hazards.filter((hazard, index) => !hazards.slice(0, index).some((earlier) => covers(earlier, hazard)));
}

export const crashesWhenDeep = ({ mistake, outcome }: Outcomes[number]): boolean =>
  outcome === "crash" && KINDS.get(mistake)?.family === "long chain";

/** What the advice calls a mistake. */
export const mistakeWords = (mistake: string): string => KINDS.get(mistake)?.words ?? mistake;
