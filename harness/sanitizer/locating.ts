import { type Container, OPERATIONS } from "../../strategies/container.js";
import type { CheckedHeap } from "../../strategies/memory/checked-heap.js";
import { userLines } from "../modules/user-lines.js";

/** Enough to reach a user's line from inside a strategy, through one of the structures. */
const FRAMES = 30;

export interface Locator {
  /** Names the part of the program that is running, as in ` in "build"`. */
  place(): string;
  /** Whether a user's module is running. Its lines cost a stack trace at every allocation and free. */
  readonly foreign?: boolean;
  /** Called before each operation. */
  before?(operation: string): void;
}

/** A container that tells the checked heap of each operation, so that it can say where things happened. */
export function locating(container: Container, heap: CheckedHeap, { place, foreign, before }: Locator): Container {
  let doing = "the start";
  if (foreign) Error.stackTraceLimit = FRAMES;
  heap.locate = () => {
    const [what, where] = [doing, place()];
    const trace = foreign ? new Error() : undefined;
    return { toString: () => what + where + (trace ? userLines(trace) : "") };
  };
  const methods = container as unknown as Record<string, (a: unknown, b: unknown, c: unknown) => unknown>;
  const located = OPERATIONS.map((name) => {
    const call = `${name}()`;
    return [
      name,
      (a: unknown, b: unknown, c: unknown) => {
        before?.(name);
        doing = call;
        return methods[name](a, b, c);
      },
    ];
  });
  const scope = <T>(body: () => T): T =>
    container.scope(() => {
      try {
        return body();
      } finally {
        doing = "the end of the scope";
      }
    });
  return { ...Object.fromEntries(located), scope };
}
