import type { Results } from "../results/schema.js";
import { checksTable, evidenceTable, mistakesMatrix, OUTCOME_KEY } from "../text/stress-tables.js";
import type { Block, Section } from "./blocks.js";

export function stressSection(results: Results): Section[] {
  const { stress, mistakes } = results;
  if (!stress || mistakes.length === 0) return [];
  const evidence = stress.mistakes.map(({ name, does }): Block => {
    const table = evidenceTable(mistakes.filter(({ mistake }) => mistake === name));
    return { kind: "table", table, foldedAs: `${name}: ${does}` };
  });
  const broken = stress.checks.flatMap(({ passed, strategy, rule, detail, replay }): Block[] =>
    passed
      ? []
      : [
          { kind: "text", tone: "warning", text: `${strategy} breaks the rule "${rule}".` },
          { kind: "code", text: `${detail}\n${replay}` },
        ],
  );
  const blocks: Block[] = [
    {
      kind: "text",
      text: "What each strategy does when the programmer slips. Each outcome was observed by running one short program under a checked heap.",
    },
    { kind: "table", table: mistakesMatrix(mistakes) },
    { kind: "text", text: OUTCOME_KEY, tone: "quiet" },
    ...evidence,
    { kind: "table", table: checksTable(results), foldedAs: "Checks of each strategy against the contract" },
    ...broken,
  ];
  return [{ id: "mistakes", heading: "Mistakes", blocks }];
}
