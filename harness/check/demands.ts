import { userLines } from "../system/user-lines.js";

/** A strategy did not do what the contract says. */
export class Violation extends Error {
  override readonly name = "Violation";
}

export function demand(condition: unknown, otherwise: string): asserts condition {
  if (!condition) throw new Violation(otherwise);
}

export function demandEqual(actual: unknown, expected: unknown, what: string): void {
  if (actual !== expected) throw new Violation(`${what} is ${actual}, but should be ${expected}`);
}

export function demandThrows(action: () => unknown, name: string, what: string): void {
  try {
    action();
  } catch (error) {
    if ((error as Error).name === name) return;
    throw error;
  }
  throw new Violation(`${what} should throw ${name}`);
}

/** What was thrown, with the user's line if it came from there. A finding has its lines already. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.message + (error.name === "MemoryError" ? "" : userLines(error));
}

export function inContext(context: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new Violation(`${context}: ${messageOf(error)}`);
  }
}

/** How the detail of a rule starts that could not be tried. */
export const NOT_CHECKED = "not checked";

/** What a rule answers that is about a capability which the strategy does not claim. It is then not listed. */
export const DOES_NOT_APPLY = "does not apply";
