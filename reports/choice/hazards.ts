import type { Cell, Mistake, StrategyInfo } from "../results/schema.js";

/** In the order of the page's switch. */
export const LANGUAGE_TITLES = { js: "JavaScript", cpp: "C++", rust: "Rust" };
export type Language = keyof typeof LANGUAGE_TITLES;
export const LANGUAGES = Object.keys(LANGUAGE_TITLES) as Language[];

/** The worst first. */
const HARMS = ["corrupt", "crash", "leak"] as const;
export type Harm = (typeof HARMS)[number];

/** A mistake that does harm under some strategy, in some language. */
export interface Hazard {
  readonly mistake: string;
  readonly words: string;
  readonly harm: Harm;
}

type Capabilities = StrategyInfo["capabilities"];

interface Kind {
  readonly words: string;
  /** Whether a program such as the workload could make the mistake at all. */
  canArise?(cell: Cell, strategy?: Capabilities): boolean;
  /** What becomes of it in C++, where the handle is a smart pointer. As observed, if left out. */
  readonly withSmartPointer?: "prevented" | "crash";
  /** Whether the program is correct where the handle is a type with a destructor. */
  readonly isMove?: boolean;
}

const hasLinks = ({ usesLinks = true }: Cell): boolean => usesLinks;
const hasDestructors = ({ resources }: Cell): boolean => resources !== undefined;

/** Of those that do the same harm, the more common mistake comes first. */
const KINDS: ReadonlyMap<string, Kind> = new Map(
  Object.entries({
    "use-after-drop": { words: "a use after free", withSmartPointer: "crash" },
    "double-drop": { words: "a double free", withSmartPointer: "prevented" },
    "forgotten-drop": { words: "a forgotten free" },
    "dangling-link": { words: "a link to a freed node", canArise: hasLinks },
    "escaped-scope": { words: "a node that is kept past its scope", isMove: true },
    "use-after-move": { words: "a use after a move", withSmartPointer: "prevented" },
    "shallow-copy": { words: "a copied handle", withSmartPointer: "prevented" },
    "dropped-borrow": { words: "freeing a borrowed node", withSmartPointer: "prevented" },
    "early-exit": { words: "an exception before the free" },
    // Without sharing, it takes a node that is moved into its own child.
    cycle: {
      words: "a cycle of owners",
      canArise: ({ work }, strategy) => strategy?.share !== "none" || !!work?.cycles,
    },
    "stale-handle": { words: "a handle that outlives its node", withSmartPointer: "crash" },
    "deep-teardown": { words: "freeing a long chain" },
    "deep-copy": { words: "copying a long chain" },
    "destructor-order": {
      words: "a destructor that follows a link",
      canArise: (cell) => hasLinks(cell) && hasDestructors(cell),
    },
    "destructor-reenters": { words: "a destructor that frees or creates nodes", canArise: hasDestructors },
    "destructor-throws": { words: "a destructor that throws", canArise: hasDestructors },
  } satisfies Record<string, Kind>),
);
const ORDER = [...KINDS.keys()];

/** @param isOwningType Whether the strategy's handle is a type with a destructor in C++ and Rust. */
function harmOf(observed: Mistake, kind: Kind, language: Language, isOwningType: boolean): Harm | undefined {
  const harm = HARMS.find((each) => each === observed.outcome);
  if (!harm || language === "js") return harm;
  if (language === "rust" && observed.rejectedByCompiler) return undefined;
  if (!isOwningType) return harm;
  if (kind.isMove) return undefined;
  const instead = language === "cpp" ? kind.withSmartPointer : undefined;
  return instead === "prevented" ? undefined : (instead ?? harm);
}

/**
 * What can go wrong with one strategy in programs like these cells, the worst first.
 * @param mistakes Those of the strategy.
 */
export function hazardsOf(
  mistakes: readonly Mistake[],
  cells: readonly Cell[],
  language: Language,
  strategy?: Capabilities,
): Hazard[] {
  const isOwningType = mistakes.some(
    ({ mistake, rejectedByCompiler }) => mistake === "double-drop" && rejectedByCompiler,
  );
  const hazards = mistakes.flatMap((observed): Hazard[] => {
    const { mistake } = observed;
    const kind = KINDS.get(mistake) ?? { words: mistake };
    const harm = harmOf(observed, kind, language, isOwningType);
    return harm && cells.some((cell) => kind.canArise?.(cell, strategy) ?? true)
      ? [{ mistake, words: kind.words, harm }]
      : [];
  });
  const rank = ({ mistake, harm }: Hazard): number => HARMS.indexOf(harm) * ORDER.length + ORDER.indexOf(mistake);
  return hazards.sort((a, b) => rank(a) - rank(b));
}

export const crashesWhenDeep = ({ mistake, outcome }: Mistake): boolean =>
  outcome === "crash" && mistake.startsWith("deep-");

export const HARM_WORDS: Record<Harm, string> = { corrupt: "corrupts memory", crash: "crashes", leak: "leaks" };
