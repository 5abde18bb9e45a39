import type { Row } from "./rows.js";

/** The two counts that a first row gives, if it has their form: `nodes edges` either way round, or `nodes nodes edges`. */
export function declaredCounts({ fields }: Row): [number, number] | undefined {
  if (!fields.every((field) => /^\d+$/.test(field))) return undefined;
  const isCounts = fields.length === 2 || (fields.length === 3 && fields[0] === fields[1]);
  return isCounts ? [Number(fields[0]), Number(fields.at(-1))] : undefined;
}

/** With this many edges, a count of them is no coincidence, and so the count of nodes may include lone ones. */
const MANY_EDGES = 20;

export function matches([first, second]: readonly number[], nodes: number, edges: number): boolean {
  const fits = (count: number): boolean => count === nodes || (edges >= MANY_EDGES && count > nodes);
  return (second === edges && fits(first)) || (first === edges && second === nodes);
}
