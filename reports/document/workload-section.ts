import { axisFindings, threadsSentence } from "../choice/best-values.js";
import { findingText } from "../choice/finding.js";
import { laneSentences } from "../choice/lanes.js";
import { axesOf } from "../results/axes.js";
import { type Comparison, isOutOfLane, mainsOf } from "../results/comparisons.js";
import { sizeText } from "../text/cells.js";
import { whySentences } from "../text/counts.js";
import { failureSentences, summaryTable } from "../text/measurement-tables.js";
import { typesText } from "../text/types.js";
import { formatList } from "../text/units.js";
import { type Block, fold, paragraph, type Section, withLazyBlocks } from "./blocks.js";
import { inLane, type Scene } from "./scene.js";
import { languagesChart, workloadCharts } from "./workload-charts.js";

export const headingOf = (scene: Scene, main: Comparison): string =>
  `${main.workload.name}, ${sizeText(main)}${inLane(scene, main.lane)}`;

/** What a comparison shows, in words. It says so if it is not of the scene's language. */
export function findingBlocks({ shown, language }: Scene, main: Comparison): Block[] {
  const foreign = `${language.title} ${language.isMeasured ? "does not have this workload" : "has no figures in this report"}. These figures are from ${main.lane.title}.`;
  const able = main.cells.flatMap(({ strategy, status }) => (status === "unsupported" ? [] : strategy));
  return [
    ...(main.lane.name === language.name ? [] : paragraph(foreign, "warning")),
    ...paragraph(findingText(shown, main), "finding"),
    ...paragraph(`${main.workload.reveals.replace(/\.?$/, ".")} ${typesText(shown, able)}`.trim(), "quiet"),
    ...axesOf(shown, main).flatMap((axis) => paragraph(axisFindings(shown, axis).join(" "))),
    ...failureSentences(main).flatMap((text) => paragraph(text, "warning")),
  ];
}

/** Threads are run in every lane that has them, whatever the language, so each lane's finding is in sight. */
function threadsElsewhere({ shown }: Scene, other: Comparison): Block[] {
  const scaling = axesOf(shown, other).flatMap((axis) => threadsSentence(shown, axis));
  return paragraph(`In ${other.lane.title}: ${[findingText(shown, other), ...scaling].join(" ")}`);
}

function workloadBlocks(scene: Scene, main: Comparison): Block[] {
  if (isOutOfLane(main)) return paragraph(`No strategy of this run can run it: ${main.cells[0].detail}`, "quiet");
  const mains = mainsOf(scene.shown, main.workload).filter((each) => !isOutOfLane(each));
  const others = mains.filter(({ lane }) => lane.name !== main.lane.name);
  const { inSight, rest } = workloadCharts(scene, main);
  const beside = (): Block =>
    fold(
      `Beside ${formatList(others.map(({ lane }) => lane.title))}`,
      ...laneSentences(scene.shown, [main, ...others]).flatMap((text) => paragraph(text)),
      ...(mains.some(({ cells }) => cells.some(({ time }) => time))
        ? [{ kind: "charts", charts: [languagesChart(scene, mains)] } as const]
        : []),
      ...others.flatMap((other): Block[] => [
        { kind: "heading", text: `In ${other.lane.title}` },
        { kind: "table", table: summaryTable(other) },
      ]),
    );
  return [
    ...findingBlocks(scene, main),
    ...(main.threads ? others.flatMap((other) => threadsElsewhere(scene, other)) : []),
    { kind: "charts", charts: inSight },
    fold(
      main.cells.some(({ counts }) => counts) ? "Why, and all the figures" : "Pauses, phases and all the figures",
      { kind: "table", table: summaryTable(main) },
      ...whySentences(main).flatMap((text) => paragraph(text)),
      { kind: "charts", charts: rest },
    ),
    ...(others.length > 0 ? [beside()] : []),
  ];
}

/** The finding, what was varied, and time beside memory, with all else folded away. */
export function workloadSection(scene: Scene, main: Comparison): Section {
  const { name } = main.workload;
  const head = { id: scene.anchorOf(name) as string, heading: headingOf(scene, main), label: name } as const;
  return withLazyBlocks({ ...head, role: "workload", follows: "view" }, () => workloadBlocks(scene, main));
}
