import type { Structure } from "../results/structure.js";
import { printable } from "../text/escape.js";
import { cycleSteps } from "../text/structure.js";
import { layer } from "./rows.js";
import { type Drawn, INK, lookAt, type Part, specOf } from "./style.js";

/** In pixels. The nodes stand in a column, and the edge to weaken runs back up on its left. */
const [STEP, COLUMN, RETURN, WIDTH] = [38, 34, 6, 60];
const WEAK = lookAt(3).colour;

export function cycleChart(cycle: Structure["leadingCycles"][number], index: number): Drawn {
  const steps = cycleSteps(cycle);
  const [first, last] = [steps[0], steps[steps.length - 1]];
  const [top, bottom] = [12, 12 + STEP * (steps.length - 1)];
  const height = bottom + 36;
  const at = {
    x: { field: "x", type: "quantitative", scale: { domain: [0, WIDTH], nice: false }, axis: null },
    y: { field: "y", type: "quantitative", scale: { domain: [height, 0], nice: false }, axis: null },
  };
  const text = { ...at, text: { field: "text" } };
  const nodes = steps.map(({ name }, row) => ({ x: COLUMN, y: top + STEP * row, text: printable(name) }));
  const edges = nodes
    .slice(0, -1)
    .map(({ y }, row) => ({ x: COLUMN, y, y2: y + STEP - 9, text: printable(steps[row].field ?? "") }));
  const back = [
    [COLUMN, bottom],
    [COLUMN, bottom + 22],
    [RETURN, bottom + 22],
    [RETURN, top],
    [COLUMN - 10, top],
  ].map(([x, y], order) => ({ x, y, order }));
  const arrow = (shape: string, color: string): Part => ({
    type: "point",
    shape,
    color,
    filled: true,
    opacity: 1,
    size: 70,
    aria: false,
  });
  const remedy = `weaken ${last.field ?? "this edge"}`;
  return {
    title: `Ownership cycle ${index + 1}`,
    caption: `Each node owns the next. The dashed edge, from ${last.name} to ${first.name}, is the one to weaken.`,
    spec: specOf("A cycle of ownership, with the edge to weaken", {
      width: WIDTH,
      height,
      layer: [
        ...layer(edges, { type: "rule", color: INK, aria: false }, { ...at, y2: { field: "y2" } }),
        ...layer(
          edges.map(({ x, y2 }) => ({ x, y: y2 })),
          arrow("triangle-down", INK),
          at,
        ),
        ...layer(edges, { type: "text", align: "left", dx: 12, dy: STEP / 2, fontSize: 11, opacity: 0.7 }, text),
        ...layer(
          back,
          { type: "line", color: WEAK, strokeWidth: 2, strokeDash: [5, 3], aria: false },
          { ...at, order: { field: "order" } },
        ),
        ...layer(back.slice(-1), arrow("triangle-right", WEAK), at),
        ...layer(
          [{ ...back[1], text: printable(remedy) }],
          { type: "text", align: "left", dx: 12, color: WEAK, fontWeight: "bold" },
          text,
        ),
        ...layer(
          nodes,
          { type: "point", filled: true, opacity: 1, size: 90, color: lookAt(0).colour },
          { ...at, description: { field: "text" } },
        ),
        ...layer(nodes, { type: "text", align: "left", dx: 12 }, text),
      ],
    }),
    table: {
      columns: ["Node", "Owns", "Edge"],
      rows: steps.map(({ name, field }, row) => [
        name,
        (steps[row + 1] ?? first).name,
        row + 1 < steps.length ? (field ?? "keep") : remedy,
      ]),
    },
  };
}
