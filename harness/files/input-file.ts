import { basename } from "node:path";
import { type Structure, structureSchema } from "../../reports/results/structure.js";
import type { Inspection } from "../../workloads/inputs/analysis/inspect.js";
import { InputError, type ReadOptions } from "../../workloads/inputs/input.js";
import { type Input, parseInput } from "../../workloads/inputs/read.js";
import { UsageError } from "../usage/error.js";
import { digest } from "./digest.js";
import { readBounded } from "./read.js";

export function structureOf(found: Inspection): Structure {
  return structureSchema.parse({ ...found, weakened: found.edgesToWeaken.length });
}

export function readInput(path: string, options: ReadOptions): Input & { sha256: string } {
  const bytes = readBounded(path);
  try {
    return { ...parseInput(bytes, basename(path), options), sha256: digest(bytes) };
  } catch (error) {
    throw error instanceof InputError ? new UsageError(`${path}: ${error.message}`) : error;
  }
}
