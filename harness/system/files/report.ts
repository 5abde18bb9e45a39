import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { runFolder } from "../../../reports/document/blocks.js";
import { benchJsonWarnings } from "../../../reports/export/bench-json.js";
import { REPORT_FORMATS, type ReportFormat } from "../../../reports/export/formats.js";
import type { Results } from "../../../reports/results/schema.js";
import { UsageError, unknownName } from "../error.js";
import { built } from "../own-files.js";
import { saveCopies } from "./copies.js";
import { outputFolder } from "./output-folder.js";
import { RESULTS_FILE } from "./results-file.js";
import { writeAtomically } from "./write.js";

export interface ReportOptions {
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

/** Writes the report of one run, or a site of several, and returns the paths. It writes no results.json. */
export async function writeReport(
  runs: readonly Results[],
  { out, formats = REPORT_FORMATS, onNotice }: ReportOptions,
): Promise<string[]> {
  // Vega takes half a second to load, which nothing else should wait for.
  const { reportFiles, siteFiles } = await import("../../../reports/export/files.js");
  const script = readFileSync(built("reports/page/client.bundle.js"), "utf8");
  const fontFiles = FONTS.map((name) => createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${name}`));
  if (formats.includes("bench-json")) for (const warning of runs.flatMap(benchJsonWarnings)) onNotice?.(warning);
  const options = { formats, script, fontFiles };
  const files = runs.length === 1 ? await reportFiles(runs[0], options) : await siteFiles(runs, options);
  return [...files].map(([name, content]) => {
    const path = join(out, name);
    writeAtomically(path, content);
    return path;
  });
}

/**
 * As `writeReport`, with a copy of each run's results beside its pages. If that would lose results, it writes nothing.
 */
export async function publish(runs: readonly Results[], options: ReportOptions): Promise<string[]> {
  if (runs.length === 0) throw new UsageError("a report needs results");
  demandFormats(options.formats ?? []);
  const nameOf = (index: number): string => (runs.length === 1 ? RESULTS_FILE : join(runFolder(index), RESULTS_FILE));
  const copies = saveCopies(outputFolder(options.out), new Map(runs.map((run, index) => [nameOf(index), run])), runs);
  return [...(await writeReport(runs, options)), ...copies];
}
