import { rmSync } from "node:fs";
import { join } from "node:path";
import { jsonText } from "../../reports/export/json.js";
import type { Results } from "../../reports/results/schema.js";
import { UsageError, withFile } from "../system/error.js";
import { writeReport } from "../system/files/report.js";
import { resultsIn } from "../system/files/results-file.js";
import { type Part, ResultsFolder } from "../system/files/results-folder.js";
import { onNotice, print, printJson, tell, tellPaths } from "./output.js";

/** Between the ends of its parts, a command spends no more than this share of its time on saving. */
const SAVING_SHARE = 0.005;

/** Saves a long command's results as they grow, and delivers them at its end. */
export class Saving {
  private readonly folder: ResultsFolder;
  private dueMs = 0;
  private hasWarned = false;

  constructor(path: string, part: Part) {
    this.folder = new ResultsFolder(path, part, onNotice);
  }

  get path(): string {
    return this.folder.path;
  }

  /** A folder that takes nothing ends the command at once. One that fills up later may have room again by the end. */
  update(results: Results, isMilestone: boolean): void {
    const start = performance.now();
    if (!isMilestone && start < this.dueMs) return;
    try {
      this.folder.save(results);
    } catch (error) {
      if (!(error instanceof UsageError) || this.dueMs === 0) throw error;
      if (!this.hasWarned) tell(`Note: ${error.message}. Going on, and trying again.`);
      this.hasWarned = true;
    }
    this.dueMs = start + (performance.now() - start) / SAVING_SHARE;
  }

  /** Prints the results, as JSON or as `text`, even if they cannot be saved. Then it writes their page. */
  async deliver(
    results: Results,
    { json, report }: { json?: boolean; report: boolean },
    text: () => string,
  ): Promise<void> {
    let saved = results;
    try {
      saved = this.folder.save(results);
    } finally {
      if (json) printJson(saved);
      else print(text());
    }
    if (!report) {
      // One from before would show other results than those beside it.
      withFile("write to", this.path, () => rmSync(join(this.path, "report.html"), { force: true }));
      return tellPaths(this.path, false);
    }
    const drawn = jsonText(resultsIn(this.path));
    await writeReport([saved], { out: this.path, formats: ["html"] });
    // Another command may have saved its part meanwhile, and this page must not take the place of a fuller one.
    const now = resultsIn(this.path);
    if (now && jsonText(now) !== drawn) await writeReport([now], { out: this.path, formats: ["html"] });
    tellPaths(this.path);
  }
}
