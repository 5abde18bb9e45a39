import { readFileSync } from "node:fs";
import { join } from "node:path";
import { REPORT_FORMATS, type ReportFormat } from "../../reports/export/formats.js";
import type { Results } from "../../reports/results/schema.js";
import { UsageError, unknownName } from "../usage-error.js";
import { writeAtomically } from "./results-file.js";

export interface ReportOptions {
  /** The folder to write to. */
  readonly out: string;
  /** By default all of them. */
  readonly formats?: readonly ReportFormat[];
}

export function demandFormats(names: readonly string[]): ReportFormat[] {
  const unknown = names.find((name) => !REPORT_FORMATS.some((format) => format === name));
  if (unknown !== undefined) throw unknownName("format", unknown, REPORT_FORMATS);
  return names as ReportFormat[];
}

/** Writes the report of one run, or a site of several, and returns the paths. It leaves any results.json alone. */
export async function writeReport(
  runs: readonly Results[],
  { out, formats = REPORT_FORMATS }: ReportOptions,
): Promise<string[]> {
  if (runs.length === 0) throw new UsageError("a report needs results");
  // Vega takes half a second to load, which nothing else should wait for.
  const { reportFiles, siteFiles } = await import("../../reports/export/files.js");
  const script = readFileSync(new URL("../../reports/page/client.bundle.js", import.meta.url), "utf8");
  const options = { formats: demandFormats(formats), script };
  const files = runs.length === 1 ? await reportFiles(runs[0], options) : await siteFiles(runs, options);
  return [...files].map(([name, content]) => {
    const path = join(out, name);
    writeAtomically(path, content);
    return path;
  });
}
