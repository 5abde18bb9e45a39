import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { type Edition, partOf } from "../../../reports/document/edition.js";
import { benchJsonWarnings } from "../../../reports/export/bench-json.js";
import { REPORT_FORMATS, type ReportFormat } from "../../../reports/export/formats.js";
import type { Results } from "../../../reports/results/schema.js";
import { plural } from "../../../reports/text/units.js";
import { unknownName, withFile } from "../error.js";
import { built } from "../own-files.js";
import { writeAtomically } from "./write.js";

export interface FileOptions {
  /** The folder to write to. */
  readonly out: string;
  /** By default all of them. */
  readonly formats?: readonly ReportFormat[];
  onNotice?(message: string): void;
}

/** Arimo has the widths of Arial and Helvetica, for which the charts are laid out. */
const FONTS = ["400Regular/Arimo_400Regular.ttf", "700Bold/Arimo_700Bold.ttf"];

export function demandFormats(names: readonly string[]): ReportFormat[] {
  const unknown = names.find((name) => !REPORT_FORMATS.some((format) => format === name));
  if (unknown !== undefined) throw unknownName("format", unknown, REPORT_FORMATS);
  return names as ReportFormat[];
}

/** Charts of an earlier report would be published with this one, and may show other figures. */
function tellOfStaleCharts(out: string, written: readonly string[], onNotice: FileOptions["onNotice"]): void {
  const folder = join(out, "charts");
  const endings = new Set(written.filter((name) => name.startsWith("charts/")).map(extname));
  const stale = (
    existsSync(folder) && endings.size > 0 ? withFile("read", folder, () => readdirSync(folder)) : []
  ).filter((name) => endings.has(extname(name)) && !written.includes(`charts/${name}`));
  if (stale.length > 0)
    onNotice?.(
      `${folder} also holds ${plural(stale.length, "file")} from before, such as ${stale[0]}, which this report does not use.`,
    );
}

/** Writes the report of one run, or a site of several, and returns the paths. It writes no results.json. */
export async function writeReport(
  runs: readonly Results[],
  { out, formats = REPORT_FORMATS, onNotice }: FileOptions,
  editions: readonly Edition[] = runs.map(() => ({})),
): Promise<string[]> {
  // Vega takes half a second to load, which nothing else should wait for.
  const { reportFiles, siteFiles } = await import("../../../reports/export/files.js");
  const script = readFileSync(built("reports/page/client.bundle.js"), "utf8");
  const fontFiles = FONTS.map((name) => createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${name}`));
  if (formats.includes("bench-json"))
    for (const warning of runs.flatMap((run, index) => benchJsonWarnings(partOf(run, editions[index]))))
      onNotice?.(warning);
  const options = { formats, script, fontFiles };
  const files =
    runs.length === 1 ? await reportFiles(runs[0], options, editions[0]) : await siteFiles(runs, options, editions);
  tellOfStaleCharts(out, [...files.keys()], onNotice);
  return [...files].map(([name, content]) => {
    const path = join(out, name);
    writeAtomically(path, content);
    return path;
  });
}
