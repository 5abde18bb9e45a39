import type { Results } from "../results/schema.js";
import { failureText, placeName } from "../text/cells.js";

/** The input of github-action-benchmark, for its tool `customSmallerIsBetter`. */
export function benchJson({ cells, settings }: Results): string {
  const entries = cells.flatMap((cell) => {
    const { time, memory, counts } = cell;
    const name = `${placeName(cell, settings)} / ${cell.strategy}`;
    // An estimate or an indicative time would raise false alarms there.
    return [
      time && !settings.quick && { name: `${name} / time`, unit: "ms", value: time.medianMs },
      memory && !memory.estimate && { name: `${name} / peak`, unit: "bytes", value: memory.peakBytes },
      counts && !counts.estimate && { name: `${name} / executed`, unit: counts.unit, value: counts.executed },
    ].filter(Boolean);
  });
  return `${JSON.stringify(entries, null, 2)}\n`;
}

/** That action sees only what is there, so a cell that has begun to fail would raise no alarm. */
export function benchJsonWarnings({ cells, settings }: Results): string[] {
  return cells
    .filter(({ status }) => status !== "ok" && status !== "unsupported")
    .map((cell) => `bench.json leaves out ${cell.strategy} on ${placeName(cell, settings)}: ${failureText(cell)}.`);
}
