import { z } from "zod";
import { inputOptionsSchema, type Setting } from "../../reports/results/settings.js";
import { UsageError, unknownName } from "../system/error.js";
import { pathOf } from "../system/files/location.js";
import { ALL_SETTINGS } from "../system/limits.js";

const place = z.union([z.string(), z.instanceof(URL)], "must be a name, a path or a file: URL").transform(pathOf);
const places = z.array(place, 'must be a list, such as ["manual", "./mine.ts"]');
/** Its range is checked with those of the flags. */
const number = z.custom<number>((value) => typeof value === "number", "must be a number");
const callback = z.custom((value) => typeof value === "function", "must be a function");

const KINDS: Readonly<Record<Setting["kind"], z.ZodType>> = {
  toggle: z.boolean("must be true or false"),
  number,
  numbers: z.array(number, "must be a list, such as [1, 2]"),
  text: z.string("must be a text"),
  file: place,
  files: places,
  paths: places,
  shard: z.strictObject({ index: number, of: number }),
  axes: z.record(
    z.string(),
    z.array(z.union([number, place]), "must be a list of values"),
    'must be such as { "heap-factor": [2, 4] }',
  ),
};

const settings = Object.entries(ALL_SETTINGS).map(([name, { kind, choices }]): [string, z.ZodType] => [
  name,
  choices ? z.enum(choices, `must be one of ${choices.join(", ")}`) : KINDS[kind],
]);

/** Every option of every function. A script may hand one object to several of them. */
const schema = z
  .strictObject({
    ...Object.fromEntries(settings),
    out: place,
    title: KINDS.text,
    text: place,
    baseline: place,
    names: z.record(z.string(), KINDS.text, 'must be such as { mine: "My nursery" }'),
    prefer: KINDS.text,
    sources: KINDS.toggle,
    verbose: KINDS.toggle,
    inputOptions: z.strictObject(inputOptionsSchema.shape),
    formats: z.array(z.string(), 'must be a list, such as ["html"]'),
    signal: z.instanceof(AbortSignal, { error: "must be an AbortSignal" }),
    onUpdate: callback,
    onNotice: callback,
  })
  .partial();

/** Options in which a file may also be given by its URL. */
export type WithUrls<Options> = {
  [Name in keyof Options]: Name extends "strategies" | "workloads" | "programs"
    ? readonly (string | URL)[]
    : Name extends "allocator" | "input" | "malloc" | "out" | "against" | "text" | "baseline"
      ? string | URL
      : Options[Name];
};

/** A script's options with paths for URLs. It refuses what the types would have, since many scripts have none. */
export function validated<Options>(given: WithUrls<Options>): Options {
  const { data, error } = schema.safeParse(given);
  if (!error) return data as Options;
  const [issue] = error.issues;
  if (issue.code !== "unrecognized_keys") {
    const reason = issue.message.replace(/^Invalid input: expected (\w+).*/, "must be of the type $1");
    throw new UsageError(`${issue.path.join(".") || "the options"} ${reason}`);
  }
  const known = { "": schema.shape, inputOptions: inputOptionsSchema.shape, shard: { index: 0, of: 0 } };
  throw unknownName("option", issue.keys[0], Object.keys(known[issue.path.join(".") as keyof typeof known]));
}
