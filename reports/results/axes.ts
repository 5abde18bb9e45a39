import { byLane, type Comparison } from "./comparisons.js";
import { withoutOption } from "./key.js";
import { measuredName } from "./names.js";
import type { Cell, Results } from "./schema.js";

// What a run has varied. It follows from the cells alone, and so is the same however they came together.

export type Value = number | string;

export interface Point {
  readonly value: Value;
  readonly cell: Cell;
  readonly comparison: Comparison;
}

/** One strategy along an axis, with all else held fixed. */
export interface Curve {
  readonly name: string;
  /** Whether it does not have the option. It was then measured once, and that cell stands at every value. */
  readonly isLevel: boolean;
  readonly points: readonly Point[];
}

export interface Axis {
  readonly name: string;
  /** Whether it is an option of strategies, so that all its cells took turns in one comparison. */
  readonly isOfStrategies: boolean;
  readonly main: Comparison;
  readonly values: readonly Value[];
  readonly curves: readonly Curve[];
}

function groups<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const found = new Map<string, T[]>();
  for (const item of items) found.set(keyOf(item), [...(found.get(keyOf(item)) ?? []), item]);
  return [...found];
}

const byValue = (a: Value, b: Value): number => Number(a) - Number(b) || 0;
const valuesIn = (points: readonly Point[]): Value[] => [...new Set(points.map(({ value }) => value))].sort(byValue);
const inOrder = (points: readonly Point[]): Point[] => points.toSorted((a, b) => byValue(a.value, b.value));

function optionOf({ options = {} }: Cell, name: string): Value | undefined {
  return Object.hasOwn(options, name) ? options[name] : undefined;
}

function valueAt(place: Comparison, name: string): Value | undefined {
  return name === "size" || name === "threads" ? place[name] : optionOf(place.cells[0], name);
}

function ofPlaces(main: Comparison, all: readonly Comparison[]): Axis[] {
  const names = [
    ...new Set(["threads", "size", ...all.flatMap((each) => Object.keys(each.workloadOptions ?? {}))]),
  ].filter((name) => new Set(all.map((each) => valueAt(each, name))).size > 1);
  return names.map((name) => {
    const points = all.flatMap((comparison) =>
      comparison.cells.flatMap((cell) =>
        cell.status === "unsupported" ? [] : { value: valueAt(comparison, name) as Value, cell, comparison },
      ),
    );
    const nameOf = ({ cell, comparison }: Point): string =>
      [
        cell.strategy,
        ...names.flatMap((other) => (other === name ? [] : `${other}=${valueAt(comparison, other)}`)),
      ].join(", ");
    const curves = groups(points, nameOf).map(([each, own]) => ({ name: each, isLevel: false, points: inOrder(own) }));
    return { name, isOfStrategies: false, main, values: valuesIn(points), curves };
  });
}

function ofStrategies(main: Comparison): Axis[] {
  const cells = main.cells.filter(({ status }) => status !== "unsupported");
  return [...new Set(cells.flatMap(({ options = {} }) => Object.keys(options)))].map((name) => {
    const pointOf = (cell: Cell): Point => ({ value: optionOf(cell, name) as Value, cell, comparison: main });
    const families = groups(cells, (cell) =>
      optionOf(cell, name) === undefined ? `${cell.strategy} ` : withoutOption(measuredName(cell), name),
    );
    const varied = families.filter(([, own]) => valuesIn(own.map(pointOf)).length > 1);
    const values = valuesIn(varied.flatMap(([, own]) => own.map(pointOf)));
    const level = (cell: Cell): Curve => ({
      name: cell.strategy,
      isLevel: true,
      points: values.map((value) => ({ ...pointOf(cell), value })),
    });
    // An author may have given one of its values a name of its own.
    const nameOf = ([measured, own]: [string, Cell[]]): string =>
      withoutOption(own.find(({ strategy }) => strategy.includes(`:${name}=`))?.strategy ?? measured, name);
    const curves = families.flatMap((family): Curve[] =>
      varied.includes(family)
        ? [{ name: nameOf(family), isLevel: false, points: inOrder(family[1].map(pointOf)) }]
        : family[1].map(level),
    );
    return { name, isOfStrategies: true, main, values, curves };
  });
}

/** The axes of one workload in one lane. Those of the strategies are taken at its main comparison. */
export function axesOf(results: Results, main: Comparison): Axis[] {
  const all = byLane(results, main.workload).find(([{ lane }]) => lane.name === main.lane.name) ?? [];
  return [...ofStrategies(main), ...ofPlaces(main, all)].filter(({ values }) => values.length > 1);
}

export const pointAt = ({ points }: Curve, value: Value): Point | undefined =>
  points.find((point) => point.value === value);

/** Whether its values are amounts, so that a line between two of them means something. */
export const isNumeric = ({ values }: Axis): boolean => values.every((value) => typeof value === "number");
