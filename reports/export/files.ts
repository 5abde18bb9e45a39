import { standingAlone } from "../charts/alone.js";
import { type RenderOptions, renderSvg } from "../charts/render.js";
import type { Chart } from "../charts/style.js";
import { chartsOf, runFolder } from "../document/blocks.js";
import { briefDocument } from "../document/brief.js";
import { type Edition, partOf } from "../document/edition.js";
import { reportDocument } from "../document/report.js";
import { languagesOf, ofLanguage } from "../document/scene.js";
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

/** Those of the edition's language, or of each that was measured. */
function chartsToSave(results: Results, edition: Edition): Chart[] {
  const measured = languagesOf(partOf(results, edition)).filter(({ isMeasured }) => isMeasured);
  const languages = edition.language ? [edition.language] : measured.map(({ id }) => id);
  const charts = languages.flatMap((language) => chartsOf(reportDocument(results, edition, { language })));
  return [...new Map(charts.map((chart) => [chart.id, chart])).values()];
}

const svgPath = (id: string): string => `charts/${id}.svg`;

async function chartFiles(charts: readonly Chart[], part: Results, options: ExportOptions): Promise<Files> {
  const files: Files = new Map();
  const wants = (format: ReportFormat): boolean => options.formats.includes(format);
  for (const chart of charts) {
    const { spec } = standingAlone(chart, part);
    const svg = wants("svg") || wants("png") ? await renderSvg(spec, options) : "";
    const contents = {
      svg: wants("svg") && svg,
      png: wants("png") && (await png(svg, options)),
      "vl.json": wants("vega-lite") && JSON.stringify(spec, null, 2),
    };
    const former = charts.some(({ id }) => id === chart.formerId) ? [] : (chart.formerId ?? []);
    for (const id of [chart.id, former].flat())
      for (const [ending, content] of Object.entries(contents))
        if (content) files.set(`charts/${id}.${ending}`, content);
  }
  return files;
}

/** @param home The address of the index, for a report within a site. */
export async function reportFiles(
  results: Results,
  options: ExportOptions,
  edition: Edition = {},
  home?: string,
): Promise<Files> {
  const wants = (...formats: ReportFormat[]): boolean => formats.some((format) => options.formats.includes(format));
  const part = partOf(results, edition);
  const files: Files = new Map();
  if (wants("html")) {
    const document = { ...reportDocument(results, edition), home };
    const script = home ? { path: `../${SITE_SCRIPT}` } : { code: options.script };
    files.set(
      "report.html",
      htmlPage(document, await renderAll(chartsOf(document), options), script, { results, edition }),
    );
  }
  if (wants("markdown")) {
    const document = (edition.verbose ? reportDocument : briefDocument)(results, edition);
    files.set("report.md", markdownReport(document, svgPath));
  }
  const rows = ofLanguage(part, edition.language);
  if (wants("csv") && rows.cells.length > 0) files.set("results.csv", cellsCsv(rows));
  if (wants("csv") && rows.mistakes.length > 0) files.set("mistakes.csv", mistakesCsv(rows));
  if (wants("bench-json") && rows.cells.length > 0) files.set("bench.json", benchJson(rows));
  const formats = [...options.formats, ...(wants("markdown") ? (["svg"] as const) : [])];
  const charts = wants("markdown", "svg", "png", "vega-lite") ? chartsToSave(results, edition) : [];
  return new Map([...files, ...(await chartFiles(charts, part, { ...options, formats }))]);
}

const SITE_SCRIPT = "ownbench.js";

/**
 * A folder for each run, and an index that links them and sets them side by side.
 * @param editions One for each run. The title and the text are the index's.
 */
export async function siteFiles(
  runs: readonly Results[],
  options: ExportOptions,
  editions: readonly Edition[] = runs.map(() => ({})),
): Promise<Files> {
  const index = siteIndexDocument(runs, editions);
  const charts = chartsOf(index);
  const saved = charts.map((chart) => [chart.id, standingAlone(chart, runs[runs.length - 1]).spec] as const);
  const files: Files = new Map([
    ["index.html", htmlPage(index, await renderAll(charts, options), { path: SITE_SCRIPT }, { saved })],
    [SITE_SCRIPT, options.script],
    // Without it, GitHub Pages would run Jekyll over the Markdown.
    [".nojekyll", ""],
  ]);
  for (const [number, results] of runs.entries()) {
    const edition = { ...editions[number], title: labelOf(results, number), text: undefined };
    const own = await reportFiles(
      results,
      { ...options, formats: [...options.formats, "html"] },
      edition,
      "../index.html",
    );
    for (const [path, content] of own) files.set(`${runFolder(number)}/${path}`, content);
  }
  return files;
}
