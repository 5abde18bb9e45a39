import type { Results } from "../results/schema.js";
import { printable } from "../text/escape.js";
import { type Chart, INK, literal } from "./style.js";

const LINE = /\S.{0,88}(?=\s|$)|\S+/g;

/** A workload's chart for a file of its own, which has no page around it to say what it shows and where that was measured. */
export function standingAlone(chart: Chart, { environment: { cpu, node, ownbench } }: Results): Chart {
  if (!chart.subject) return chart;
  const notes = [`${chart.subject}. ${chart.caption}`, `ownbench ${ownbench}, Node ${node}, ${cpu}`];
  const subtitle = notes.flatMap((note) => printable(note).match(LINE) ?? []).map(literal);
  const style = {
    anchor: "start",
    frame: "bounds",
    offset: 10,
    fontSize: 14,
    subtitleFontSize: 11,
    color: INK,
    subtitleColor: INK,
  } as const;
  return { ...chart, spec: { ...chart.spec, title: { text: literal(chart.title), subtitle, ...style } } };
}
