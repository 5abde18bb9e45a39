import { type Comparison, leaks } from "../results/comparisons.js";
import type { Cell } from "../results/schema.js";
import { failureText, growthText, leakText, peakText } from "../text/cells.js";
import { leaksTable, memoryTable } from "../text/measurement-tables.js";
import { byteUnit, formatBytes, formatList, plural } from "../text/units.js";
import { linearAxis } from "./axes.js";
import { datumOf, layer, rowChart } from "./rows.js";
import { COLOURED, type Drawn, INK, type Looks } from "./style.js";

const BAR = { type: "bar", height: 13 };

/** For charts without a row for each cell: names those that are missing, and why. */
export function notDrawn(cells: readonly Cell[], isDrawn: (cell: Cell) => unknown, where = ""): string {
  const missing = cells.filter((cell) => !isDrawn(cell)).map((cell) => `${cell.strategy} (${failureText(cell)})`);
  return missing.length > 0 ? ` Not drawn${where}: ${formatList(missing)}.` : "";
}

export function memoryChart(comparison: Comparison, looks: Looks): Drawn {
  const { cells } = comparison;
  const note = (cell: Cell): string | undefined =>
    cell.memory &&
    peakText(cell) + (leaks(cell) ? " (leaks)" : "") + (cell.memory.grows ? `, grows ${growthText(cell)}` : "");
  const bars = cells.flatMap((cell) => {
    if (!cell.memory) return [];
    const { peakBytes, reachableBytes } = cell.memory;
    const tip = `peak ${note(cell)}${reachableBytes === undefined ? "" : `, of which ${formatBytes(reachableBytes)} reachable`}`;
    return [{ ...datumOf(cell, looks, tip), peakBytes, reachableBytes }];
  });
  const x = linearAxis(
    "peakBytes",
    "peak memory held",
    Math.max(0, ...bars.map(({ peakBytes }) => peakBytes)),
    byteUnit,
  );
  const reachable = bars.filter(({ reachableBytes }) => reachableBytes !== undefined);
  const layers = [
    ...layer(bars, BAR, { x, ...COLOURED }),
    ...layer(
      reachable,
      { type: "tick", color: INK, thickness: 2, size: 17, opacity: 1, aria: false },
      { x: { ...x, field: "reachableBytes" } },
    ),
  ];
  return {
    title: "Peak memory",
    caption: [
      "Shorter is better.",
      reachable.length > 0 &&
        "The tick is the data that the program could reach at the peak. The rest is headers, tables and garbage.",
      cells.some(({ memory }) => memory?.estimate) && "~ marks an estimate.",
    ]
      .filter(Boolean)
      .join(" "),
    spec: rowChart("Peak memory", cells, note, layers),
    table: memoryTable(comparison),
  };
}

export function leaksChart(comparison: Comparison, looks: Looks): Drawn | undefined {
  const { cells } = comparison;
  const bars = cells.filter(leaks).map((cell) => ({
    ...datumOf(cell, looks, `leaks ${leakText(cell)}`),
    leakedBytes: cell.memory?.leakedBytes ?? 0,
  }));
  if (bars.length === 0) return undefined;
  const x = linearAxis(
    "leakedBytes",
    "memory leaked",
    Math.max(...bars.map(({ leakedBytes }) => leakedBytes)),
    byteUnit,
  );
  const note = (cell: Cell): string | undefined =>
    cell.memory && (cell.memory.leakedNodes > 0 ? plural(cell.memory.leakedNodes, "node") : leakText(cell));
  return {
    title: "Leaks",
    caption:
      "Shorter is better. This is what is still allocated after the program has dropped all that it held. Skipping those frees saves time, so a leak never wins.",
    spec: rowChart("Leaked memory", cells, note, layer(bars, BAR, { x, ...COLOURED })),
    table: leaksTable(comparison),
  };
}
