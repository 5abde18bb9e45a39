import type { Container, Seen } from "../../strategies/container.js";
import { InvalidationError } from "./errors.js";

// The rule: while an operation calls back, nothing may add, remove or reorder the elements of that structure.

/** The structures whose operations are calling back, for each container on which the rule is enforced. */
const visits = new WeakMap<Container, Seen[]>();

/** For passes that are not timed. It holds for the operations that are made from the container afterwards. */
export function enforceInvalidation(c: Container): Container {
  visits.set(c, []);
  return c;
}

/** What an operation does to the structure that is its first argument. */
type Role = "calls back" | "changes" | "calls back, then changes";

/** Operations that enforce the rule, or where it is not enforced the very same ones, at no cost. */
export function guarded<Kit extends object>(c: Container, kit: Kit, roles: Partial<Record<keyof Kit, Role>>): Kit {
  const visited = visits.get(c);
  if (!visited) return kit;
  const guard = ([name, role]: [string, unknown]): [string, unknown] => {
    const operation = kit[name as keyof Kit] as (...args: unknown[]) => unknown;
    const checked = (structure: Seen, ...rest: unknown[]): unknown => {
      if (role !== "calls back" && visited.includes(structure)) throw new InvalidationError();
      if (role === "changes") return operation(structure, ...rest);
      visited.push(structure);
      try {
        return operation(structure, ...rest);
      } finally {
        visited.pop();
      }
    };
    return [name, checked];
  };
  return { ...kit, ...Object.fromEntries(Object.entries(roles).map(guard)) };
}
