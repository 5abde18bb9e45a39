import { join } from "node:path";
import { parseResults } from "../../../reports/results/parse.js";
import { hasRun, joinStress, mixedUp } from "../../../reports/results/parts.js";
import type { Results } from "../../../reports/results/schema.js";
import { withFolderLock } from "./lock.js";
import { unusedFolder } from "./output-folder.js";
import { RESULTS_FILE, resultsIn, resultsText } from "./results-file.js";
import { writeAtomically } from "./write.js";

/** A results file has room for one of each. */
export type Part = "run" | "stress";

function fingerprint(results: Results | undefined, part: Part): string | undefined {
  if (part === "stress") return results?.stress && JSON.stringify(results.stress);
  return results && hasRun(results) ? JSON.stringify([results.startedAt, results.cells, results.pending]) : undefined;
}

/**
 * Where one command saves its part of the results, while another may be saving there too. It replaces what it found
 * there at its start, and nothing that has come since: rather than do that, it moves to a folder inside it.
 */
export class ResultsFolder {
  private own: string | undefined;
  /** The findings that went with the run that this one replaces. */
  private readonly outdatedStress: string | undefined;

  constructor(
    public path: string,
    private readonly part: Part,
    private readonly onMove: (message: string) => void,
  ) {
    const found = resultsIn(path);
    this.own = fingerprint(found, part);
    this.outdatedStress = fingerprint(found, "stress");
  }

  /** Returns what the file now holds, with the other part. */
  save(results: Results): Results {
    const outcome = withFolderLock(this.path, (): Results | string => {
      const found = resultsIn(this.path);
      const there = fingerprint(found, this.part);
      if (there !== undefined && there !== this.own) return `another ${this.part} is saving there`;
      const other = this.otherPart(found);
      const [name] = other ? mixedUp([other, results]) : [];
      if (name) return `it holds results of another version of ${name}`;
      const whole = !other ? results : this.part === "run" ? joinStress(results, other) : joinStress(other, results);
      const text = resultsText(whole);
      writeAtomically(join(this.path, RESULTS_FILE), text);
      this.own = fingerprint(parseResults(text), this.part);
      return whole;
    });
    if (typeof outcome !== "string") return outcome;
    const taken = this.path;
    this.path = unusedFolder(join(taken, this.part));
    this.onMove(`These results go to ${this.path} and not to ${taken}, since ${outcome}.`);
    return this.save(results);
  }

  private otherPart(found: Results | undefined): Results | undefined {
    if (!found) return undefined;
    if (this.part === "stress") return hasRun(found) ? joinStress(found, undefined) : undefined;
    return found.stress && fingerprint(found, "stress") !== this.outdatedStress ? found : undefined;
  }
}
