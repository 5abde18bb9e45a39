import { formatCount } from "../../reports/text/units.js";
import { UsageError } from "./error.js";

interface Limit {
  readonly flag: string;
  readonly min: number;
  readonly max: number;
  readonly fractional?: boolean;
}

/** Every number that a user can give, by its name in the library and its flag on the command line. */
const LIMITS = {
  size: { flag: "--size", min: 1, max: 2 ** 28 },
  threads: { flag: "--threads", min: 1, max: 4096 },
  jobs: { flag: "--jobs", min: 1, max: 4096 },
  // The generator never leaves 0.
  seed: { flag: "--seed", min: 1, max: 2 ** 32 - 1 },
  budgetSeconds: { flag: "--budget", min: 1, max: 1e6, fractional: true },
  timeoutSeconds: { flag: "--timeout", min: 0.1, max: 1e6, fractional: true },
  // Addresses are signed 32-bit numbers of words, and two of them must add up without overflow.
  heapLimitBytes: { flag: "--heap-limit", min: 1024, max: 2 ** 32 },
  durationSeconds: { flag: "--duration", min: 0.1, max: 1e6, fractional: true },
  operations: { flag: "--operations", min: 1, max: 1e12 },
  repeats: { flag: "--repeats", min: 1, max: 1000 },
  extraPercent: { flag: "--extra", min: 0.1, max: 1000, fractional: true },
  noisePercent: { flag: "--noise", min: 0, max: 1000, fractional: true },
  thresholdPercent: { flag: "--threshold", min: 0, max: 10_000, fractional: true },
} satisfies Record<string, Limit>;

export type LimitName = keyof typeof LIMITS;

/** @param given What the user typed, for the message. */
export function demandLimit(name: LimitName, value: number, given = String(value)): number {
  const { flag, min, max, fractional }: Limit = LIMITS[name];
  if (value >= min && value <= max && (fractional || Number.isInteger(value))) return value;
  const kind = fractional ? "a number" : "a whole number";
  throw new UsageError(`${flag} must be ${kind} from ${formatCount(min)} to ${formatCount(max)}, not "${given}"`);
}

export function demandLimits(values: Partial<Record<LimitName, number>>): void {
  for (const [name, value] of Object.entries(values)) if (value !== undefined) demandLimit(name as LimitName, value);
}

/** Workers need V8's flags and traces, and Node's pipes. Reading results and inputs needs none of those. */
export function demandNode(): void {
  const other = ["Bun", "Deno"].find((name) => name in globalThis || name.toLowerCase() in process.versions);
  if (other) throw new UsageError(`measuring needs Node.js, and this is ${other}. Run ownbench with node or npx`);
}
