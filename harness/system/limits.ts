import { flagOf, type Limit, SETTINGS, type Setting } from "../../reports/results/settings.js";
import { formatCount } from "../../reports/text/units.js";
import { UsageError } from "./error.js";

/** The numbers of commands other than `run`. */
const OTHERS = {
  durationSeconds: {
    kind: "number",
    limit: { min: 0.1, max: 1e6, unit: "seconds" },
    flag: "--duration <seconds>",
    help: "soak each strategy in random operations for this long",
  },
  operations: {
    kind: "number",
    limit: { min: 1, max: 1e12 },
    flag: "--operations <n>",
    help: "soak each strategy in this many random operations",
  },
  repeats: {
    kind: "number",
    limit: { min: 1, max: 1000 },
    flag: "--repeats <n>",
    help: "how often to run each comparison",
  },
  extraPercent: {
    kind: "number",
    limit: { min: 0.1, max: 1000, unit: "percent" },
    flag: "--extra <percent>",
    help: "the planted slow-down",
  },
} as const;

export type SettingName = keyof typeof SETTINGS | keyof typeof OTHERS;
export const ALL_SETTINGS: Readonly<Record<SettingName, Setting>> = { ...SETTINGS, ...OTHERS };

/** @param given What the user typed, for the message. */
export function demandLimit(name: SettingName, value: number, given = String(value)): number {
  const { min, max, unit } = ALL_SETTINGS[name].limit as Limit;
  const isWhole = unit === undefined || unit === "bytes";
  if (value >= min && value <= max && (!isWhole || Number.isInteger(value))) return value;
  const range = `${isWhole ? "a whole number" : "a number"} from ${formatCount(min)} to ${formatCount(max)}`;
  throw new UsageError(`${flagOf(ALL_SETTINGS[name])} must be ${range}, not "${given}"`);
}

/** Holds every number of a request to its limit. */
export function demandLimits(request: Partial<Record<SettingName, unknown>>): void {
  for (const name of Object.keys(ALL_SETTINGS) as SettingName[])
    if (ALL_SETTINGS[name].limit) for (const value of [request[name] ?? []].flat()) demandLimit(name, value as number);
}

/** Workers need V8's flags and traces, and Node's pipes. Reading results and inputs needs none of those. */
export function demandNode(): void {
  const other = ["Bun", "Deno"].find((name) => name in globalThis || name.toLowerCase() in process.versions);
  if (other) throw new UsageError(`measuring needs Node.js, and this is ${other}. Run ownbench with node or npx`);
}
