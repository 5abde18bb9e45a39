import { posix } from "node:path";
import { runFolder } from "../../reports/document/blocks.js";
import type { Results } from "../../reports/results/schema.js";
import { UsageError } from "../system/error.js";
import { saveCopies } from "../system/files/copies.js";
import { type EditionRequest, editionsOf } from "../system/files/edition.js";
import { outputFolder } from "../system/files/output-folder.js";
import { demandFormats, type FileOptions, writeReport } from "../system/files/report.js";
import { RESULTS_FILE } from "../system/files/results-file.js";
import { type Sources, sourcesOf } from "./sources.js";

export interface ReportOptions extends FileOptions, EditionRequest {
  /** Whether to copy the user's modules and policies, so that a reader can repeat the run. */
  readonly sources?: boolean;
}

/**
 * Writes the report of one run or a site of several, with a copy of each run's results, and returns the folder and the
 * paths. If the options are wrong, or a file would be lost, it writes nothing.
 * @param isBeside Whether the folder is where the results already are.
 */
export async function publish(
  runs: readonly Results[],
  options: Omit<ReportOptions, "out"> & { readonly out?: string },
  isBeside = false,
): Promise<{ out: string; paths: string[] }> {
  if (runs.length === 0) throw new UsageError("a report needs results");
  demandFormats(options.formats ?? []);
  const asked = await editionsOf(runs, options);
  const sources: Sources[] = [];
  for (const run of options.sources ? runs : []) sources.push(await sourcesOf(run, options.onNotice));
  const editions = asked.map((edition, index) => ({
    ...edition,
    sources: sources[index] && { folder: sources[index].folder, packages: sources[index].packages },
  }));

  const out = outputFolder(options.out);
  const below = (index: number, name: string): string =>
    runs.length === 1 ? name : posix.join(runFolder(index), name);
  const results = new Map(isBeside ? [] : runs.map((run, index) => [below(index, RESULTS_FILE), run]));
  const files = sources.flatMap((own, index) =>
    [...own.files].map(([name, bytes]) => [below(index, name), bytes] as const),
  );
  const copies = results.size + files.length > 0 ? saveCopies(out, results, runs, new Map(files)) : [];
  return { out, paths: [...(await writeReport(runs, { ...options, out }, editions)), ...copies] };
}
