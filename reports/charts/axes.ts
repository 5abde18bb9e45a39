import { byteUnit, formatCount, timeUnit, type Unit } from "../text/units.js";
import type { Part } from "./style.js";

export interface Ticks {
  /** Sets of candidates, finest first. */
  readonly candidates: readonly (readonly number[])[];
  label(value: number): string;
}

const round = (value: number): number => Number(value.toPrecision(12));
const inUnit = (value: number, { name, size }: Unit): string => `${round(value / size)} ${name}`;

function powers(base: number, from: number, to: number, steps: readonly number[]): number[] {
  return Array.from({ length: to - from + 1 }, (_, index) =>
    steps.map((step) => round(step * base ** (from + index))),
  ).flat();
}

const DECIMAL = [
  powers(10, -7, 9, [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8]),
  powers(10, -7, 9, [1, 2, 5]),
  powers(10, -7, 9, [1, 3]),
  powers(10, -7, 9, [1]),
  powers(100, -4, 5, [1]),
  powers(1000, -3, 3, [1]),
];

export const RATIO_TICKS: Ticks = { candidates: DECIMAL, label: (value) => `${value}×` };
export const COUNT_TICKS: Ticks = { candidates: DECIMAL, label: formatCount };
export const WHOLE_TICKS: Ticks = {
  ...COUNT_TICKS,
  candidates: DECIMAL.map((ticks) => ticks.filter(Number.isInteger)),
};
/** At x, one in x lies above. */
export const PERCENTILE_TICKS: Ticks = {
  candidates: [powers(10, 1, 9, [1]), powers(100, 1, 4, [1])],
  label: (x) => `${round(100 - 100 / x)}%`,
};
export const TIME_TICKS: Ticks = { candidates: DECIMAL, label: (ms) => inUnit(ms, timeUnit(ms)) };
export const BYTE_TICKS: Ticks = {
  candidates: [powers(2, 0, 34, [1, 1.5]), powers(2, 0, 34, [1]), powers(4, 0, 17, [1]), powers(32, 0, 7, [1])],
  label: (bytes) => inUnit(bytes, byteUnit(bytes)),
};

const MOST_TICKS = 4;
const MOST_LOG_TICKS = 5;
const MARGIN = 1.25;

export function labelled(values: readonly number[], label: (value: number) => string): Part {
  return { values, labelExpr: `${JSON.stringify(values.map(label))}[indexof(${JSON.stringify(values)}, datum.value)]` };
}

/** A logarithmic axis around these values, which must all be above zero, with a unit on every tick. */
export function logAxis(
  field: string,
  title: string,
  values: readonly number[],
  { candidates, label }: Ticks,
  margin = MARGIN,
): Part {
  const known = values.length > 0 ? values : [1];
  const domain = [Math.min(...known) / margin, Math.max(...known) * margin];
  const within = candidates.map((ticks) => ticks.filter((tick) => tick >= domain[0] && tick <= domain[1]));
  const ticks = within.find((each) => each.length <= MOST_LOG_TICKS) ?? within[within.length - 1];
  return {
    field,
    type: "quantitative",
    scale: { type: "log", domain, nice: false },
    axis: { title, ...labelled(ticks, label) },
  };
}

/** A logarithmic axis if all the values allow one, and otherwise a linear one around them. */
export function fittedAxis(field: string, title: string, values: readonly number[], ticks: Ticks): Part {
  const domain = [Math.min(...values), Math.max(...values)];
  if (domain[0] > 0) return logAxis(field, title, values, ticks, 1.04);
  return { field, type: "quantitative", scale: { domain, nice: false }, axis: { title } };
}

/** An axis from zero, in the unit that suits its largest value. */
export function linearAxis(field: string, title: string | null, most: number, unitOf: (value: number) => Unit): Part {
  const top = most > 0 ? most : 1;
  const unit = unitOf(top);
  const step = powers(10, -2, 6, [1, 2, 5]).find((each) => each * unit.size * (MOST_TICKS - 0.5) > top) ?? 1;
  const ticks = Array.from({ length: Math.floor(top / unit.size / step) + 1 }, (_, index) =>
    round(index * step * unit.size),
  );
  const label = (value: number): string => (value === 0 ? "0" : inUnit(value, unit));
  return {
    field,
    type: "quantitative",
    scale: { domain: [0, top], nice: false },
    axis: { title, ...labelled(ticks, label) },
  };
}

/** From the first operation of an iteration to the last. */
export const PROGRESS = {
  field: "progress",
  type: "quantitative",
  scale: { domain: [0, 1] },
  axis: { title: "progress of the run", format: "%", tickCount: 4 },
};
