import type { Results } from "../results/schema.js";
import { formatList } from "./units.js";

// A strategy of another lane is best known by its type in that language.

const typeOf = ({ strategies }: Results, strategy: string): string | undefined =>
  strategies.find(({ name, type }) => name === strategy && type !== name)?.type;

/** Such as `Arc<T> (refcount-atomic@rust)`. */
export function typedName(results: Results, strategy: string): string {
  const type = typeOf(results, strategy);
  return type ? `${type} (${strategy})` : strategy;
}

/** What these strategies are in their language, as a sentence, or nothing. */
export function typesText(results: Results, strategies: readonly string[]): string {
  const known = strategies.flatMap((name) => (typeOf(results, name) ? `${name} is ${typeOf(results, name)}` : []));
  return known.length > 0 ? `${formatList(known)}.` : "";
}
