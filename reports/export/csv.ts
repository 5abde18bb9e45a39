import type { Results } from "../results/schema.js";
import { csvField } from "../text/escape.js";
import { evidenceText } from "../text/stress-tables.js";

type Row = Record<string, string | number | boolean | undefined>;

/** With a byte-order mark, without which Excel does not read it as UTF-8. */
function csv(rows: readonly Row[]): string {
  const lines = [Object.keys(rows[0] ?? {}), ...rows.map(Object.values)];
  return `\ufeff${lines.map((line) => `${line.map(csvField).join(",")}\r\n`).join("")}`;
}

export function cellsCsv({ cells }: Results): string {
  const names = [...new Set(cells.flatMap(({ options = {} }) => Object.keys(options)))].filter(
    (name) => name !== "size" && name !== "threads",
  );
  // An option keeps its own name, unless a column has that.
  const withOptions = (row: Row, index: number): Row => {
    const values = new Map(Object.entries(cells[index].options ?? {}));
    return {
      ...row,
      ...Object.fromEntries(names.map((name) => [name in row ? `options.${name}` : name, values.get(name)])),
    };
  };
  return csv(
    cells
      .map(({ time, memory, pauses, process, resources, ...cell }) => ({
        workload: cell.workload,
        strategy: cell.strategy,
        size: cell.size,
        form: cell.form,
        status: cell.status,
        checksum: cell.checksum,
        medianMs: time?.medianMs,
        ratio: time?.ratio,
        low: time?.low,
        high: time?.high,
        confidence: time?.confidence,
        baseline: time?.baseline,
        verdict: time?.verdict,
        sets: cell.samples.length,
        leakedNodes: memory?.leakedNodes,
        leakedBytes: memory?.leakedBytes,
        peakBytes: memory?.peakBytes,
        reachableBytes: memory?.reachableBytes,
        allocations: memory?.allocations,
        frees: memory?.frees,
        memoryIsEstimate: memory?.estimate,
        medianPauseMs: pauses?.medianMs,
        p99PauseMs: pauses?.p99Ms,
        longestPauseMs: pauses?.longestMs,
        peakRssBytes: process?.peakRssBytes,
        detail: cell.detail,
        fault: cell.fault,
        lane: cell.lane,
        footprintBytes: memory?.footprintBytes,
        reserveBytes: memory?.reserveBytes,
        allocator: memory?.allocator,
        grows: memory?.grows,
        growthBytesPerStep: memory?.growthBytesPerStep,
        resourcesNeeded: resources?.needed,
        resourcesMostOpen: resources?.mostOpen,
        resourcesUnreleased: resources?.unreleased,
        resourcesAreEstimates: resources?.estimate,
        takenAtEndBytes: memory?.takenAtEndBytes,
        executed: cell.counts?.executed,
        executedUnit: cell.counts?.unit,
        threads: cell.threads,
      }))
      .map(withOptions),
  );
}

export function mistakesCsv({ mistakes }: Results): string {
  return csv(
    mistakes.map((each) => ({
      mistake: each.mistake,
      strategy: each.strategy,
      outcome: each.outcome,
      evidence: evidenceText(each),
      rejectedByCompiler: each.rejectedByCompiler,
      heldUntilScopeEnds: each.heldUntilScopeEnds,
    })),
  );
}
