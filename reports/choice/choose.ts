import { isWorkloadAtFault } from "../results/comparisons.js";
import type { Results } from "../results/schema.js";
import { type Advice, advise, isCounterpartOf, noChoiceText } from "./advice.js";
import { caveatsOf, measuringCommand } from "./caveats.js";
import { costAgainst, costOf, levelled, type Price } from "./decision.js";
import type { Language } from "./languages.js";
import { type Preference, type Question, ranked, ruleText } from "./rule.js";
import {
  avoidText,
  becauseText,
  CONDITION_WORDS,
  conditionText,
  destructorsText,
  priceText,
  riskTexts,
  sentence,
} from "./words.js";

/** An answer as `choose --json` has it. */
export interface Choice {
  readonly workload: string;
  /** What the program is like. */
  readonly kind: string;
  /** Null where none can be chosen. */
  readonly strategy: string | null;
  /** What the language calls it, and the form that it needs if that is not the direct one. */
  readonly type: string | null;
  readonly form: string | null;
  /** Whether the figures are another language's, and the command that measures this one's, if there is one. */
  readonly estimate: boolean;
  readonly measureWith: string | null;
  /** Against the fastest and the leanest of those that are not ruled out. */
  readonly price: Price | null;
  /** What must be true for the choice to hold, if anything. */
  readonly condition: string | null;
  /** The strategy to take if that is not true, and its price against the choice. */
  readonly otherwise: string | null;
  readonly otherwisePrice: Price | null;
  /** The hazard that the price buys off, as a sentence, or else empty. */
  readonly gain: string;
  /** What may go wrong with it, the most important first. */
  readonly risks: readonly string[];
  readonly ruledOut: readonly { readonly strategy: string; readonly because: string }[];
  /** Those that are not ruled out, with their costs and the factor that their hazards put on their time. */
  readonly candidates: readonly (Price & {
    readonly strategy: string;
    readonly handicap: number | null;
    readonly hazards: readonly string[] | null;
  })[];
  /** Why it is chosen, and its price, in words. */
  readonly reason: string;
  /** The condition, the risks and those that are ruled out in words. */
  readonly watch: string;
  /** Those that another run of the same code might choose. */
  readonly tied: readonly string[];
  /** What the same rule chooses in each further lane. `agrees` is null where that lacks the chosen strategy. */
  readonly lanes: readonly {
    readonly lane: string;
    readonly strategy: string | null;
    readonly agrees: boolean | null;
  }[];
}

export interface Choices {
  readonly prefer: Preference | null;
  readonly language: Language;
  readonly rule: string;
  readonly choices: readonly Choice[];
  /** With an input: one answer over all the workloads that ran on it. Its `workload` is the file. */
  readonly input?: Choice;
}

const NO_CHOICE = {
  ...{ strategy: null, type: null, form: null, price: null, condition: null, otherwise: null, otherwisePrice: null },
  ...{ gain: "", risks: [], tied: [], lanes: [] },
};

function choiceOf(results: Results, advice: Advice, language: Language): Choice {
  const { workload, kind, field, decision, isEstimate, comparisons } = advice;
  const all = comparisons.some(isWorkloadAtFault) ? [] : field.all;
  const common = {
    workload,
    kind,
    estimate: isEstimate,
    measureWith: (isEstimate && measuringCommand(results, [advice], language)) || null,
    ruledOut: all.flatMap(({ name, fault }) =>
      fault && !fault.isAside ? [{ strategy: name, because: fault.one }] : [],
    ),
    candidates: (decision ? ranked(field) : []).map((one) => ({
      strategy: one.name,
      ...costOf(one, field),
      handicap: one.hazards ? one.handicap : null,
      hazards: one.hazards?.map(({ mistake }) => mistake) ?? null,
    })),
  };
  if (!decision) return { ...common, ...NO_CHOICE, reason: sentence(noChoiceText(advice)), watch: avoidText(all) };

  const { chosen, because, condition, otherwise } = decision;
  const price = field.eligible.length > 1 ? levelled(costOf(chosen, field), field) : null;
  const otherwisePrice = otherwise ? levelled(costAgainst(otherwise, chosen, field), field) : null;
  const risks = riskTexts(decision).map(sentence);
  const foremost = destructorsText(chosen) ? 1 : 0;
  const warnings = [...risks.slice(0, foremost), conditionText(decision, otherwisePrice), ...risks.slice(foremost)];
  return {
    ...common,
    strategy: chosen.name,
    type: chosen.type ?? null,
    form: chosen.form ?? null,
    price,
    condition: condition ? CONDITION_WORDS[condition] : null,
    otherwise: otherwise?.name ?? null,
    otherwisePrice,
    gain: because.why === "safety" ? sentence(becauseText({ ...decision, isPrompt: false })) : "",
    risks,
    reason: `Chosen because ${becauseText(decision)}. ${price ? priceText(price) : ""}`.trim(),
    watch: [...warnings, avoidText(all)].filter(Boolean).join(" "),
    tied: decision.tied.map(({ name }) => name),
    lanes: advice.lanes.map(({ title, field: theirs, leaders }) => ({
      lane: title,
      strategy: (leaders.find(isCounterpartOf(chosen)) ?? leaders[0])?.name ?? null,
      agrees: theirs.all.some(isCounterpartOf(chosen)) ? leaders.some(isCounterpartOf(chosen)) : null,
    })),
  };
}

export function choose(results: Results, question: Question = {}): Choices {
  const { prefer, language = "js" } = question;
  const { workloads, input } = advise(results, question);
  return {
    prefer: prefer ?? null,
    language,
    rule: [ruleText(prefer), ...caveatsOf(results, workloads, question)].join(" "),
    input: input && choiceOf(results, input, language),
    choices: workloads.map((advice) => choiceOf(results, advice, language)),
  };
}
