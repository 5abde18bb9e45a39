import { z } from "zod";

export const count = z.number().int().nonnegative();
export const amount = z.number().nonnegative();
export const positive = z.number().positive();

/** The fields that say where a cell was measured. */
export const place = {
  workload: z.string(),
  size: count,
  threads: z.number().int().positive().optional().describe("Of a workload that takes threads"),
  workloadOptions: z.record(z.string(), z.number()).optional().describe("Those that are not at their defaults"),
};

export const value = z.union([z.number(), z.string()]);
