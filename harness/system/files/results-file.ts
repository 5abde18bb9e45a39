import { statSync } from "node:fs";
import { join } from "node:path";
import { jsonText } from "../../../reports/export/json.js";
import { ResultsError } from "../../../reports/results/error.js";
import { parseResults } from "../../../reports/results/parse.js";
import type { Results } from "../../../reports/results/schema.js";
import { UsageError, withFile } from "../error.js";
import { decode } from "./decode.js";
import { InputError } from "./input-error.js";
import { readBounded } from "./read.js";

export const RESULTS_FILE = "results.json";

/** A results file, given itself or its folder. */
export function resultsPath(path: string): string {
  return withFile("read", path, () => statSync(path).isDirectory()) ? join(path, RESULTS_FILE) : path;
}

/** Reads a results file, or the one in a folder. */
export function readResults(path: string): Results {
  const file = resultsPath(path);
  try {
    return parseResults(decode(readBounded(file)).text);
  } catch (error) {
    if (error instanceof ResultsError || error instanceof InputError)
      throw new UsageError(`cannot use ${file}: ${error.message}`);
    throw error;
  }
}

/** The results in a folder, if it has any that can be read. */
export function resultsIn(folder: string): Results | undefined {
  try {
    return readResults(join(folder, RESULTS_FILE));
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** The text of a results file. It is read back first, so that nothing is saved that would not open. */
export function resultsText(results: Results): string {
  const text = jsonText(results);
  try {
    parseResults(text);
  } catch (error) {
    throw new UsageError(`these results were not saved, since they would not open: ${(error as Error).message}`);
  }
  return text;
}
