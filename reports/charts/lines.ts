import { printable } from "../text/escape.js";
import { layer } from "./rows.js";
import { INK, type Look, type Part } from "./style.js";
import { textWidth } from "./text-width.js";

// Lines that have their names beside them, so that a reader needs no legend and no colour vision.

export interface Vertex {
  readonly x: number | string;
  readonly y: number;
  readonly low?: number;
  readonly high?: number;
  readonly tip: string;
  /** A small label of its own. */
  readonly note?: string;
  /** What a reader must know of it, such as that it leaks. */
  readonly warning?: string;
  /** Whether a value before it has no figure, so that the line must not lead here. */
  readonly followsGap?: boolean;
}

export interface Line {
  readonly name: string;
  readonly look: Look;
  readonly vertices: readonly Vertex[];
  /** One that stands for a single measurement has no marks. */
  readonly isDashed?: boolean;
}

export const PLOT = { width: 340, height: 230 };
const LINE_HEIGHT = 13;
const NOTE_SIZE = 10;

/** How far along a quantitative axis a value lies, from 0 to 1. */
function shareOf(axis: Part, value: number): number {
  const { type, domain } = axis.scale as { type?: string; domain: number[] };
  const [from, to, at] = [...domain, value].map((each) => (type === "log" ? Math.log(each) : each));
  return (at - from) / (to - from);
}

const datum = (field: string): Part => ({ expr: `datum.${field}` });
const RULE = { type: "rule", aria: false };

/** The two ends of a rule, as expressions in pixels. Vega-Lite draws no rule whose place is not in its encoding. */
const between = (x: string, y: string, x2: string, y2: string): Part =>
  Object.fromEntries(Object.entries({ x, y, x2, y2 }).map(([channel, expr]) => [channel, { value: { expr } }]));

const heightOf = (y: Part, value: number, height = PLOT.height): number => height * (1 - shareOf(y, value));

/** A plot's height that has room for the names of all its lines. */
export const heightFor = (lines: readonly Line[], least = PLOT.height): number =>
  Math.max(least, LINE_HEIGHT * lines.length);

/** @param marks `none` is for lines with many vertices, and `bars` gives intervals without a band. */
export function lineLayers(
  lines: readonly Line[],
  x: Part,
  y: Part,
  marks: "bands" | "bars" | "none" = "bands",
): Part[] {
  let [stretch, band] = [0, 0];
  const data = lines.flatMap(({ vertices, look, isDashed }) =>
    vertices.map((vertex, order) => {
      const starts = order === 0 || vertex.followsGap;
      if (starts) stretch++;
      if (starts || vertex.low === undefined) band++;
      return { ...vertex, ...look, tip: printable(vertex.tip), stretch, band, order, isDashed };
    }),
  );
  const color = { field: "colour", type: "nominal", scale: null };
  const joined = { x, y, color, detail: { field: "stretch", type: "nominal" }, order: { field: "order" } };
  const [dashed, solid] = [data.filter(({ isDashed }) => isDashed), data.filter(({ isDashed }) => !isDashed)];
  const spans = data.filter(({ low, high }) => low !== high);
  const span = { x, color, y: { ...y, field: "low" }, y2: { field: "high" } };
  const isAlongAmounts = x.type === "quantitative";
  const hasBands = isAlongAmounts && marks === "bands";
  const bars = spans.filter((one) => !hasBands || !spans.some((other) => other !== one && other.band === one.band));
  const stroke = { type: "line", strokeWidth: 1.6, aria: false };
  return [
    ...layer(
      hasBands ? spans : [],
      { type: "area", opacity: 0.16, aria: false },
      { ...span, detail: { field: "band", type: "nominal" } },
    ),
    ...layer(bars, { type: "rule", aria: false }, span),
    ...layer(dashed, { ...stroke, strokeDash: [5, 3] }, joined),
    ...layer(solid, { ...stroke, opacity: isAlongAmounts ? 1 : 0.25 }, joined),
    ...layer(
      solid,
      { type: "point", size: 46, strokeWidth: 1.6, opacity: marks === "none" ? 0 : 1 },
      { x, y, color, shape: { field: "shape", type: "nominal", scale: null }, description: { field: "tip" } },
    ),
    ...layer(
      solid.filter(({ warning }) => warning),
      { type: "text", dy: 13, fontSize: NOTE_SIZE, fontWeight: "bold" },
      { x, y, text: { field: "warning" } },
    ),
  ];
}

/** Each name to the right of the plot, as near as it can be to the end of its line. A leader joins the two. */
export function namesAtTheEnd(lines: readonly Line[], x: Part, y: Part, height = PLOT.height): Part[] {
  const ends = lines
    .map(({ name, look, vertices }) => {
      const last = vertices[vertices.length - 1];
      const across = x.type === "quantitative" ? PLOT.width * shareOf(x, last.x as number) : PLOT.width;
      const down = heightOf(y, last.y, height);
      return { name: printable(name), ...look, across, down, top: down };
    })
    .sort((a, b) => a.top - b.top);
  for (let index = 1; index < ends.length; index++)
    ends[index].top = Math.max(ends[index].top, ends[index - 1].top + LINE_HEIGHT);
  for (let index = ends.length - 1, floor = height; index >= 0; floor = ends[index--].top - LINE_HEIGHT)
    ends[index].top = Math.min(ends[index].top, Math.max(floor, index * LINE_HEIGHT));
  const color = { field: "colour", type: "nominal", scale: null };
  const [edge, top] = [`${PLOT.width + 16}`, "datum.top"];
  return [
    ...layer(ends, { ...RULE, strokeDash: [1, 2] }, { color, ...between("datum.across + 5", "datum.down", edge, top) }),
    ...layer(ends, { ...RULE, strokeWidth: 3 }, { color, ...between(edge, top, `${edge} + 11`, top) }),
    ...layer(ends, { type: "text", align: "left", x: PLOT.width + 31, y: datum("top") }, { text: { field: "name" } }),
  ];
}

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

function overlap(a: Box, b: Box): number {
  const across = Math.min(a.left + a.width, b.left + b.width) - Math.max(a.left, b.left);
  const down = Math.min(a.top + a.height, b.top + b.height) - Math.max(a.top, b.top);
  return Math.max(0, across) * Math.max(0, down);
}

/** Where a label may stand around its point, the best first: across and down, in halves of its own size. */
const SIDES = [
  [1, -1],
  [1, 0],
  [0, -1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [1, 1],
  [-1, -1],
];
const GAPS = [8, 16, 28];

/** Each name and note beside its own point, where it covers the least. A name that had to move away gets a leader. */
export function namesOnThePlot(lines: readonly Line[], x: Part, y: Part): Part[] {
  const pixelsOf = (vertex: Vertex): [number, number] => [
    PLOT.width * shareOf(x, vertex.x as number),
    heightOf(y, vertex.y),
  ];
  const dot = ([left, top]: number[], size: number): Box => ({
    left: left - size / 2,
    top: top - size / 2,
    width: size,
    height: size,
  });
  const taken = lines.flatMap(({ vertices }) =>
    vertices.map(pixelsOf).flatMap((to, index, all) => {
      const from = all[Math.max(0, index - 1)];
      const between = Array.from({ length: 12 }, (_, part) =>
        to.map((end, side) => end + ((from[side] - end) * part) / 12),
      );
      return [dot(to, 14), ...between.map((each) => dot(each, 4))];
    }),
  );
  const frame = { left: 0, top: -LINE_HEIGHT, width: PLOT.width + 200, height: PLOT.height + LINE_HEIGHT };
  const placed = (label: string, size: number, near: readonly Vertex[], gaps: readonly number[]) => {
    const [text, height] = [printable(label), size + 1];
    const width = textWidth({ fontSize: size }, text);
    const tries = gaps.flatMap((gap) =>
      near.flatMap((vertex) =>
        SIDES.map(([across, down]) => {
          const [left, top] = pixelsOf(vertex);
          const reach = across && down ? gap * 0.7 : gap;
          const box = {
            left: left + across * reach + ((across - 1) * width) / 2,
            top: top + down * reach + ((down - 1) * height) / 2,
            width,
            height,
          };
          const covered = taken.reduce((sum, other) => sum + overlap(box, other), width * height - overlap(box, frame));
          return {
            box,
            covered: Math.round(covered),
            gap,
            from: [left, top],
            to: [left + across * reach, top + down * reach],
          };
        }),
      ),
    );
    const chosen = tries.reduce((best, each) => (each.covered < best.covered ? each : best));
    return { ...chosen, text, size };
  };
  const labels: ReturnType<typeof placed>[] = [];
  const put = (label: ReturnType<typeof placed>): void => {
    labels.push(label);
    taken.push(label.box);
  };
  for (const { name, vertices } of lines) put(placed(name, 12, [vertices[vertices.length - 1], vertices[0]], GAPS));
  for (const vertex of lines.flatMap(({ vertices }) => vertices)) {
    const label = vertex.note === undefined ? undefined : placed(vertex.note, NOTE_SIZE, [vertex], GAPS.slice(0, 1));
    if (label?.covered === 0) put(label);
  }
  const texts = labels.map(({ box, text, size }) => ({
    text,
    size,
    left: box.left + box.width / 2,
    top: box.top + box.height / 2,
  }));
  const leaders = labels
    .filter(({ gap }) => gap > GAPS[0])
    .map(({ from: [x1, y1], to: [x2, y2] }) => ({ x1, y1, x2, y2 }));
  return [
    ...layer(leaders, { ...RULE, color: INK, opacity: 0.4 }, between("datum.x1", "datum.y1", "datum.x2", "datum.y2")),
    ...layer(
      texts,
      { type: "text", x: datum("left"), y: datum("top"), fontSize: datum("size") },
      { text: { field: "text" } },
    ),
  ];
}
