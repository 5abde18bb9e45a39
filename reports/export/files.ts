import { standingAlone } from "../charts/alone.js";
import { type RenderOptions, renderSvg } from "../charts/render.js";
import type { Chart } from "../charts/style.js";
import { chartsOf, type Document, runFolder } from "../document/blocks.js";
import { reportDocument } from "../document/report.js";
import { labelOf, siteIndexDocument } from "../document/site-index.js";
import type { Results } from "../results/schema.js";
import { benchJson } from "./bench-json.js";
import { cellsCsv, mistakesCsv } from "./csv.js";
import type { ReportFormat } from "./formats.js";
import { htmlPage } from "./html.js";
import { markdownReport } from "./markdown.js";

/** Contents by relative path. */
export type Files = Map<string, string | Uint8Array>;

export interface ExportOptions extends RenderOptions {
  readonly formats: readonly ReportFormat[];
  /** The bundle of `page/client.ts`. */
  readonly script: string;
  /** The font of PNG charts. The machine's own serve only for the characters that it lacks. */
  readonly fontFiles?: string[];
}

const PNG_ZOOM = 2;
const PNG_FONT = "Arimo";

async function renderAll(charts: readonly Chart[], options: RenderOptions): Promise<Map<string, string>> {
  const svgs = new Map<string, string>();
  for (const { id, spec } of charts) svgs.set(id, await renderSvg(spec, options));
  return svgs;
}

async function png(svg: string, { fontFiles }: ExportOptions): Promise<Uint8Array> {
  const { renderAsync } = await import("@resvg/resvg-js");
  const font = { fontFiles, defaultFontFamily: PNG_FONT, sansSerifFamily: PNG_FONT };
  const lettered = svg.replace(/ font-family="[^"]*"/g, ` font-family="${PNG_FONT}"`);
  return (await renderAsync(lettered, { fitTo: { mode: "zoom", value: PNG_ZOOM }, font })).asPng();
}

export async function reportFiles(
  results: Results,
  options: ExportOptions,
  inSite?: Pick<Document, "title" | "home">,
): Promise<Files> {
  const wants = (...formats: ReportFormat[]): boolean => formats.some((format) => options.formats.includes(format));
  const document = { ...reportDocument(results), ...inSite };
  const charts = chartsOf(document);
  const alone = charts.map((chart) => standingAlone(chart, results));
  const svgs = await renderAll(wants("markdown", "svg", "png") ? alone : [], options);
  const svgPath = (id: string): string => `charts/${id}.svg`;
  const files: Files = new Map();
  if (wants("html"))
    files.set("report.html", htmlPage(document, await renderAll(charts, options), options.script, results));
  if (wants("markdown")) files.set("report.md", markdownReport(document, svgPath));
  if (wants("csv") && results.cells.length > 0) files.set("results.csv", cellsCsv(results));
  if (wants("csv") && results.mistakes.length > 0) files.set("mistakes.csv", mistakesCsv(results));
  if (wants("bench-json") && results.cells.length > 0) files.set("bench.json", benchJson(results));
  if (wants("svg", "markdown")) for (const [id, svg] of svgs) files.set(svgPath(id), svg);
  if (wants("png")) for (const [id, svg] of svgs) files.set(`charts/${id}.png`, await png(svg, options));
  if (wants("vega-lite"))
    for (const { id, spec } of alone) files.set(`charts/${id}.vl.json`, JSON.stringify(spec, null, 2));
  return files;
}

/** A folder for each run, and an index that links them and sets them side by side. */
export async function siteFiles(runs: readonly Results[], options: ExportOptions): Promise<Files> {
  const index = siteIndexDocument(runs);
  // Without .nojekyll, GitHub Pages would run Jekyll over the Markdown.
  const files: Files = new Map([
    ["index.html", htmlPage(index, await renderAll(chartsOf(index), options), options.script)],
    [".nojekyll", ""],
  ]);
  for (const [number, results] of runs.entries()) {
    const own = await reportFiles(
      results,
      { ...options, formats: [...options.formats, "html"] },
      { title: labelOf(results, number), home: "../index.html" },
    );
    for (const [path, content] of own) files.set(`${runFolder(number)}/${path}`, content);
  }
  return files;
}
