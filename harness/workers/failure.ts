import type { Status } from "../../reports/results/schema.js";

/** A way in which a worker fails that results have a status for. */
export class WorkerFailure extends Error {
  override readonly name = "WorkerFailure";

  constructor(
    readonly status: Exclude<Status, "ok">,
    message: string,
  ) {
    super(message);
  }
}

export function classify(error: unknown): WorkerFailure {
  if (error instanceof WorkerFailure) return error;
  const { name, message } = error instanceof Error ? error : { name: "thrown value", message: String(error) };
  if (name === "OutOfMemoryError" || /allocation failed/i.test(message))
    return new WorkerFailure("out-of-memory", message);
  if (name === "RangeError" && /call stack/.test(message)) return new WorkerFailure("stack-overflow", message);
  return new WorkerFailure("error", `${name}: ${message}`);
}
