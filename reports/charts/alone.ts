import { partsOf } from "../results/parts.js";
import type { Results } from "../results/schema.js";
import { printable } from "../text/escape.js";
import { typesText } from "../text/types.js";
import { plural } from "../text/units.js";
import { type Chart, INK, literal, type Subject } from "./style.js";

const linesOf = (text: string, width: number): string[] =>
  (printable(text).match(new RegExp(`\\S.{0,${width}}(?=\\s|$)|\\S+`, "g")) ?? []).map(literal);

/** The language with what compiled it, the machine, and ownbench's version. */
function originText(results: Results, { workload = "", lanes = [] }: Subject): string {
  const { environment } = partsOf(results).find(({ workloads }) => workloads.includes(workload)) ?? results;
  const languages = lanes.map(({ name, title }) => {
    if (name === undefined) return `${title} on Node ${environment.node}`;
    const compiler = environment.lanes?.find((lane) => lane.name === name)?.about.compiler;
    return compiler ? `${title} with ${compiler.replace(/ \(.*?\)/g, "")}` : title;
  });
  const { cpu, cores, os, ownbench } = environment;
  return [...languages, `${cpu}, ${plural(cores, "core")}, ${os}`, `ownbench ${ownbench}`].join(" · ");
}

const STYLE = {
  anchor: "start",
  frame: "bounds",
  offset: 12,
  fontSize: 14,
  subtitleFontSize: 11,
  subtitlePadding: 5,
  color: INK,
  subtitleColor: INK,
} as const;

/** A chart for a file of its own, which has no page around it to say what it shows and where that was measured. */
export function standingAlone(chart: Chart, results: Results): Chart {
  const { subject = {}, caption } = chart;
  const width = chart.wide ? 110 : 88;
  const quick = results.settings.quick ? "This was a quick run, so its times are only indicative." : "";
  const notes = [caption, quick, typesText(results, subject.strategies ?? []), originText(results, subject)];
  const title = {
    text: linesOf(subject.text ? `${chart.title}: ${subject.text}` : chart.title, Math.round(0.75 * width)),
    subtitle: notes.flatMap((note) => linesOf(note, width)),
    ...STYLE,
  };
  return { ...chart, spec: { ...chart.spec, title } };
}
