import { z } from "zod";
import { WORD_BYTES } from "../../../../strategies/heap/heap.js";
import { InputError } from "../../../system/files/input-error.js";
import { firstKey, parseWhole } from "./json.js";
import type { Source } from "./source.js";

// What the readers of V8's and JavaScriptCore's heap snapshots share.

/** Whether it starts with one of a snapshot's keys, which tools may have sorted, and has all the telling ones. */
export function isSnapshot({ head, text }: Source, opening: RegExp, telling: readonly string[]): boolean {
  return opening.test(firstKey(head) ?? "") && telling.every((key) => new RegExp(`"${key}"\\s*:`).test(text));
}

/** The long arrays are checked as they are read: a schema would copy them. */
export const listOf = <T>(): z.ZodType<T[]> => z.custom<T[]>(Array.isArray, "expected an array");

export function parseSnapshot<T>(text: string, schema: z.ZodType<T>, engine: string): T {
  const parsed = schema.safeParse(parseWhole(text));
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`it is not a ${engine} heap snapshot: ${path.join(".")}: ${message}`);
}

/** The largest shape has 2^28 slots, edges included. */
const MOST_WORDS = 2 ** 27;

export function wordsOf(bytes: unknown, vertex: number): number {
  const words = typeof bytes === "number" ? Math.ceil(bytes / WORD_BYTES) : -1;
  if (words < 0) throw new InputError(`node ${vertex + 1} has an impossible size`);
  if (words > MOST_WORDS) throw new InputError(`node ${vertex + 1} is larger than the limit of 512 MiB for one object`);
  return words;
}

const LONGEST_NAME = 40;

export function stringAt(strings: readonly unknown[], index: unknown): string {
  const found = typeof index === "number" ? strings[index] : undefined;
  return typeof found === "string" ? found : "";
}

export const shortened = (name: string): string => name.slice(0, LONGEST_NAME);

/** The links that make an object's class, and not its data. Through them everything would be on one cycle. */
export const CLASS_LINKS = /^(__proto__|prototype|constructor)$/;
/** Objects of these classes hold elements for whoever has them in a field. */
export const COLLECTIONS = /^(Array|Map|Set|WeakMap|WeakSet)$/;
