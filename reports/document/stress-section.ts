import { mistakeWords } from "../choice/hazards.js";
import { laneNamed } from "../results/lanes.js";
import type { Mistake, Results } from "../results/schema.js";
import {
  checksTable,
  evidenceTable,
  laneOfMistake,
  mistakesByLane,
  mistakesMatrix,
  outcomeKey,
  remarksKey,
} from "../text/stress-tables.js";
import { type Block, fold, paragraph, type Section } from "./blocks.js";
import { inLane, type Scene } from "./scene.js";

export function brokenRules({ stress }: Results): Block[] {
  return (stress?.checks ?? []).flatMap(({ passed, strategy, rule, detail, replay }): Block[] =>
    passed
      ? []
      : [
          ...paragraph(`${strategy} breaks the rule "${rule}".`, "warning"),
          { kind: "code", text: `${detail}\n${replay}` },
        ],
  );
}

/** Each mistake has the name that it has in the advice. */
function outcomeBlocks(mistakes: readonly Mistake[]): Block[] {
  const named = mistakes.map((each) => ({ ...each, mistake: mistakeWords(each.mistake) }));
  return [
    { kind: "table", table: mistakesMatrix(named, "words") },
    ...paragraph(`${outcomeKey(named)} ${remarksKey(named, "words")}`, "quiet"),
  ];
}

function evidenceBlocks({ stress }: Results, mistakes: readonly Mistake[]): Block[] {
  return [...new Set(mistakes.map(({ mistake }) => mistake))].flatMap((name): Block[] => {
    const own = mistakes.filter(({ mistake }) => mistake === name);
    const does = own[0].does ?? stress?.mistakes.find((each) => each.name === name)?.does;
    return [
      { kind: "heading", text: mistakeWords(name) + (does ? `: the program ${does}` : "") },
      { kind: "table", table: evidenceTable(own) },
    ];
  });
}

export function stressSection(scene: Scene): Section[] {
  const { shown, part, language } = scene;
  const lanes = mistakesByLane(shown.mistakes);
  const hasOwn = part.mistakes.some((each) => laneOfMistake(each) === language.name);
  const own = hasOwn ? lanes.find(([first]) => laneOfMistake(first) === language.name) : lanes[0];
  if (!own) return [];
  const laneOf = ([first]: readonly Mistake[]) => laneNamed(shown, laneOfMistake(first));
  const blocks: Block[] = [
    ...paragraph(
      hasOwn ? "" : `The mistakes were not run in ${language.title}. These outcomes are from ${laneOf(own).title}.`,
      "warning",
    ),
    ...paragraph(
      "What each strategy does when the programmer slips. Each outcome was observed by running one short program.",
    ),
    ...outcomeBlocks(own),
    fold("What each mistake does, and the evidence", ...evidenceBlocks(shown, own)),
    ...lanes.filter((each) => each !== own).map((other) => fold(`In ${laneOf(other).title}`, ...outcomeBlocks(other))),
    ...(shown.stress
      ? [fold("Checks of each strategy against the contract", { kind: "table", table: checksTable(shown) })]
      : []),
    ...brokenRules(shown),
  ];
  return [
    { id: "mistakes", heading: `Mistakes${inLane(scene, laneOf(own))}`, label: "Mistakes", follows: "filter", blocks },
  ];
}
