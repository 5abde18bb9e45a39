import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { jsonText } from "../../reports/export/json.js";
import { ResultsError } from "../../reports/results/error.js";
import { parseResults } from "../../reports/results/parse.js";
import type { Results } from "../../reports/results/schema.js";
import { decode } from "../../workloads/inputs/decode.js";
import { InputError } from "../../workloads/inputs/input.js";
import { UsageError, withFile } from "../usage-error.js";

export const RESULTS_FILE = "results.json";
const DEFAULT_FOLDER = "results";

/** A results file, given itself or its folder. */
export function resultsPath(path: string): string {
  return withFile("read", path, () => statSync(path).isDirectory()) ? join(path, RESULTS_FILE) : path;
}

/** Reads a results file, or the one in a folder. */
export function readResults(path: string): Results {
  const file = resultsPath(path);
  const bytes = withFile("read", file, () => readFileSync(file));
  try {
    return parseResults(decode(bytes).text);
  } catch (error) {
    if (error instanceof ResultsError || error instanceof InputError)
      throw new UsageError(`cannot use ${file}: ${error.message}`);
    throw error;
  }
}

/** A reader sees the old file or the new one, and never a part. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const temporary = `${path}.${process.pid}.tmp`;
  withFile("write", path, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  });
}

export function writeResults(folder: string, results: Results): string {
  const path = join(folder, RESULTS_FILE);
  writeAtomically(path, jsonText(results));
  return path;
}

/** Makes the folder that `--out` names, or else a new one that no other run has. */
export function outputFolder(out: string | undefined): string {
  const parent = out ?? DEFAULT_FOLDER;
  withFile("write to", parent, () => mkdirSync(parent, { recursive: true }));
  if (out !== undefined) return out;
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(":", "-");
  for (let attempt = 1; ; attempt++) {
    const folder = join(parent, attempt === 1 ? stamp : `${stamp}-${attempt}`);
    // With `recursive`, it returns nothing for a folder that was already there.
    if (withFile("write to", parent, () => mkdirSync(folder, { recursive: true }))) return folder;
  }
}

export function latestUnfinishedFolder(): string {
  const names = existsSync(DEFAULT_FOLDER) ? readdirSync(DEFAULT_FOLDER).sort().reverse() : [];
  const folder = names
    .map((name) => join(DEFAULT_FOLDER, name))
    .find((path) => existsSync(join(path, RESULTS_FILE)) && readResults(path).pending.length > 0);
  if (!folder) throw new UsageError(`there is no unfinished run in ${DEFAULT_FOLDER}/. Name its folder: --resume DIR`);
  return folder;
}
