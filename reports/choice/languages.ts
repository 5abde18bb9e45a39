import type { Harm, Outcomes } from "./hazards.js";

/** In the order of the page's switch. */
export const LANGUAGE_TITLES = { js: "JavaScript", cpp: "C++", rust: "Rust" };
export type Language = keyof typeof LANGUAGE_TITLES;

// What the built-in lanes are known to find, for an estimate where a run does not have the lane.
// test/harness/mistakes.lanes.ts holds every entry to the compilers.

export interface NativeType {
  readonly type: string;
  /** The mistakes that do harm, with spaces between them. */
  readonly harms: Readonly<Partial<Record<Harm, string>>>;
  readonly needsLoop?: true;
  /** Whether a forgotten node stays until its container goes. */
  readonly holdsForgotten?: true;
  /** Whether the language has no way to keep a link that does not own to such a node. */
  readonly lacksLinks?: true;
  /** The TypeScript strategies that stand for it, besides the one of its name. */
  readonly twins?: readonly string[];
  /** Whether the strategy of its name is built so differently that its figures tell nothing of this type. */
  readonly lacksTwin?: true;
  /** A type whose twin is the slower only by checks that it has in TypeScript alone, as of moves. */
  readonly noFasterThan?: string;
}

const EMPTY_OWNER = "use-after-move stale-handle destructor-throws";
const PAST_THE_OWNER = "use-after-drop dropped-borrow";
const RAW_LINK = `${PAST_THE_OWNER} dangling-link destructor-order`;
const STALE_INDEX = "dangling-link stale-handle wrong-container";
const SHARED_PTR: NativeType = {
  type: "std::shared_ptr",
  harms: { corrupt: PAST_THE_OWNER, crash: EMPTY_OWNER, leak: "cycle" },
  needsLoop: true,
};
const COUNTED: Omit<NativeType, "type"> = { harms: { crash: "destructor-reenters", leak: "cycle" }, needsLoop: true };

/** The built-in strategy of plain values, and the forms in which another strategy is nothing else. */
export const VALUES = { name: "values", forms: /^(indexes into a Vec|(replaced by )?a Vec for each batch)$/ };

const IN_BOTH =
  "teardown sorted-insert cyclic-graph cyclic-graph-weak queue-churn shared-tails server scene binary-trees treap shared-reads hand-off replay";

export const NATIVE: Readonly<
  Record<Exclude<Language, "js">, { workloads: readonly string[]; types: Readonly<Record<string, NativeType>> }>
> = {
  cpp: {
    workloads: `${IN_BOTH} tree-clone snapshots units-boxed units-segmented`.split(" "),
    types: {
      manual: {
        type: "new and delete",
        noFasterThan: "std::unique_ptr",
        harms: {
          corrupt: `double-drop use-after-move shallow-copy stale-handle ${RAW_LINK}`,
          crash: "destructor-throws",
          leak: "forgotten-drop early-exit cycle",
        },
        needsLoop: true,
      },
      unique: {
        type: "std::unique_ptr",
        harms: { corrupt: RAW_LINK, crash: EMPTY_OWNER, leak: "cycle" },
        needsLoop: true,
      },
      "unique-recursive": {
        type: "std::unique_ptr",
        harms: { corrupt: RAW_LINK, crash: `${EMPTY_OWNER} deep-teardown`, leak: "cycle" },
      },
      refcount: { ...SHARED_PTR, twins: ["refcount-weak"] },
      "refcount-atomic": SHARED_PTR,
      clone: {
        type: "a std::unique_ptr that copies deeply",
        harms: { corrupt: RAW_LINK, crash: `${EMPTY_OWNER} deep-copy` },
        needsLoop: true,
      },
      arena: {
        type: "std::pmr::monotonic_buffer_resource",
        harms: {
          corrupt: "escaped-scope dropped-borrow destructor-order",
          crash: "destructor-throws",
          leak: "skipped-destructor",
        },
      },
      "scratch-arena": {
        type: "a scratch monotonic_buffer_resource, and std::unique_ptr",
        harms: { corrupt: `escaped-scope ${RAW_LINK}`, crash: EMPTY_OWNER, leak: "cycle skipped-destructor" },
        needsLoop: true,
      },
      values: {
        type: "plain values",
        harms: {
          corrupt: `${PAST_THE_OWNER} escaped-scope destructor-order ${STALE_INDEX}`,
          crash: "use-after-move destructor-throws",
        },
      },
    },
  },
  rust: {
    workloads: IN_BOTH.split(" "),
    types: {
      unique: { type: "Box<T>", harms: {}, needsLoop: true, lacksLinks: true },
      "unique-recursive": { type: "Box<T>", harms: { crash: "deep-teardown" }, lacksLinks: true },
      refcount: { ...COUNTED, type: "Rc<T>", twins: ["refcount-weak"] },
      "refcount-atomic": { ...COUNTED, type: "Arc<T>" },
      clone: { type: "Box<T> with Clone", harms: { crash: "deep-copy" }, needsLoop: true, lacksLinks: true },
      arena: { type: "bumpalo::Bump", harms: { leak: "skipped-destructor" } },
      generational: {
        type: "slotmap::SlotMap",
        harms: { corrupt: "wrong-container", leak: "forgotten-count" },
        holdsForgotten: true,
        lacksTwin: true,
      },
      "scratch-arena": {
        type: "a scratch bumpalo::Bump, and Box<T>",
        harms: { leak: "skipped-destructor" },
        needsLoop: true,
        lacksLinks: true,
      },
      values: { type: "plain values", harms: { corrupt: STALE_INDEX } },
    },
  },
};

/** The language's own type for a built-in strategy, whatever its lane and its options. */
export function nativeTypeOf(language: string | undefined, strategy: string): NativeType | undefined {
  const [name] = strategy.split(/[@:#]/);
  const types = language === "cpp" || language === "rust" ? Object.entries(NATIVE[language].types) : [];
  return types.find(([own, { twins }]) => own === name || twins?.includes(name))?.[1];
}

export function outcomesOf({ harms, needsLoop, holdsForgotten }: NativeType): Outcomes {
  const harmful = Object.entries(harms).flatMap(([harm, names]) =>
    names.split(" ").map((mistake) => ({ mistake, outcome: harm as Harm })),
  );
  return [
    ...harmful,
    ...(needsLoop ? [{ mistake: "deep-teardown", outcome: "safe", needsLoop } as const] : []),
    ...(holdsForgotten ? [{ mistake: "forgotten-drop", outcome: "safe", heldUntilScopeEnds: true } as const] : []),
  ];
}
