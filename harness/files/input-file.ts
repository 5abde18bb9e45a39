import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { formatBytes } from "../../reports/text/units.js";
import { InputError, LIMITS, type ReadOptions } from "../../workloads/inputs/input.js";
import { type Input, parseInput } from "../../workloads/inputs/read.js";
import { UsageError, withFile } from "../usage-error.js";

export function readInput(path: string, options: ReadOptions): Input & { sha256: string } {
  const demandSize = (size: number): void => {
    if (size > LIMITS.bytes)
      throw new UsageError(`${path}: at ${formatBytes(size)} it is past the limit of ${formatBytes(LIMITS.bytes)}`);
  };
  demandSize(withFile("read", path, () => statSync(path).size));
  const bytes = withFile("read", path, () => readFileSync(path));
  // A pipe has no size until it has been read.
  demandSize(bytes.length);
  try {
    return { ...parseInput(bytes, basename(path), options), sha256: createHash("sha256").update(bytes).digest("hex") };
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${path}: ${error.message}`) : error;
  }
}
