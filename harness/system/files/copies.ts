import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { parseResults } from "../../../reports/results/parse.js";
import type { Results } from "../../../reports/results/schema.js";
import { UsageError } from "../error.js";
import { digest } from "./digest.js";
import { withFolderLock } from "./lock.js";
import { readBounded } from "./read.js";
import { resultsIn, resultsText } from "./results-file.js";
import { writeAtomically } from "./write.js";

/** The SHA-256 of each results file or source that a report or a merge has put below the folder. */
const LEDGER = ".ownbench-copies";

/**
 * Saves results that were measured elsewhere, by their paths below `out`. Such a copy may replace an earlier copy, or
 * results that it was made from, but never the only record of another run.
 * @param others More files, each of which may replace only an earlier copy.
 */
export function saveCopies(
  out: string,
  copies: ReadonlyMap<string, Results>,
  sources: readonly Results[],
  others: ReadonlyMap<string, Buffer> = new Map(),
): string[] {
  return withFolderLock(out, () => {
    const ledger = join(out, LEDGER);
    const known = existsSync(ledger) ? readBounded(ledger).toString().split("\n") : [];
    const files = [...copies].map(([name, results]) => ({ path: join(out, name), text: resultsText(results) }));
    const isSource = (found: Results | undefined): boolean =>
      found !== undefined && sources.some((source) => isDeepStrictEqual(parseResults(resultsText(source)), found));
    const lost = files.find(
      ({ path }) =>
        existsSync(path) && !known.includes(digest(readBounded(path))) && !isSource(resultsIn(dirname(path))),
    );
    if (lost) throw new UsageError(`${lost.path} holds other results, which would be lost: choose another --out`);
    const plain = [...others].map(([name, text]) => ({ path: join(out, name), text }));
    const fresh = plain.filter(({ path, text }) => !existsSync(path) || !readBounded(path).equals(text));
    const own = fresh.find(({ path }) => existsSync(path) && !known.includes(digest(readBounded(path))));
    if (own) throw new UsageError(`${own.path} is no copy of ours, and would be lost: choose another --out`);
    // A file that already holds these results may be their only record, and must not come to count as a copy.
    const changed = [
      ...files.filter(({ path, text }) => !isDeepStrictEqual(resultsIn(dirname(path)), parseResults(text))),
      ...fresh,
    ];
    const added = changed.filter(({ path }) => !existsSync(path) || known.includes(digest(readBounded(path))));
    if (added.length > 0) writeAtomically(ledger, [...known, ...added.map(({ text }) => digest(text))].join("\n"));
    for (const { path, text } of changed) writeAtomically(path, text);
    return [...files, ...plain].map(({ path }) => path);
  });
}
