import type { TopLevelSpec } from "vega-lite";
import type { Cell } from "../results/schema.js";
import { failureText } from "../text/cells.js";
import { printable } from "../text/escape.js";
import { INK, type Looks, type Part, PLOT_WIDTH, ROW_HEIGHT, specOf } from "./style.js";

/** The fields that every mark of a cell has. Names are only ever data, and never field names or expressions. */
export function datumOf(cell: Cell, looks: Looks, tip: string): Part {
  const strategy = printable(cell.strategy);
  return { strategy, colour: looks(cell.strategy).colour, tip: printable(`${strategy}: ${tip}`) };
}

export function layer(values: readonly Part[], mark: Part, encoding: Part): Part[] {
  return values.length > 0 ? [{ data: { values }, mark, encoding }] : [];
}

export function baselineRule(x: Part): Part[] {
  return layer([{ ratio: 1 }], { type: "rule", color: INK, opacity: 0.5, strokeDash: [3, 3], aria: false }, { x });
}

/**
 * A chart with a row for every cell: its marks, and its figure as text on the right. A cell for which `noteOf` has no
 * figure shows why, in place of a mark.
 */
export function rowChart(
  description: string,
  cells: readonly Cell[],
  noteOf: (cell: Cell) => string | undefined,
  layers: Part[],
  under: Part[] = [],
): TopLevelSpec {
  const rows = cells.map((cell) => ({
    strategy: printable(cell.strategy),
    note: noteOf(cell),
    failure: `× ${failureText(cell)}`,
  }));
  const y = {
    field: "strategy",
    type: "nominal",
    scale: { domain: rows.map(({ strategy }) => strategy) },
    axis: { title: null },
  };
  const notes = rows.flatMap(({ strategy, note }) => (note === undefined ? [] : [{ strategy, note }]));
  const failures = rows.flatMap(({ strategy, note, failure }) =>
    note === undefined ? [{ strategy, note: failure }] : [],
  );
  const text = { field: "note" };
  const all = [
    ...layers,
    ...layer(notes, { type: "text", align: "left", x: PLOT_WIDTH + 10 }, { text }),
    ...layer(failures, { type: "text", align: "left", x: PLOT_WIDTH + 10, fontWeight: "bold" }, { text }),
  ];
  return specOf(description, {
    width: PLOT_WIDTH,
    height: ROW_HEIGHT * rows.length,
    layer: [...under, ...all.map((each) => ({ ...each, encoding: { y, ...(each.encoding as Part) } }))],
  });
}
