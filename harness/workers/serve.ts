import type { Status } from "../../reports/results/schema.js";
import { classify } from "./failure.js";

export type Handlers = Record<string, (argument: never) => unknown>;
export type Request = { method: string; argument: unknown };
export type Reply = { value: unknown } | { status: Exclude<Status, "ok">; message: string };

/** Makes this process a worker that answers its parent's calls, and ends when the parent does. */
export function serve(handlers: Handlers): void {
  const reply = (message: Reply): unknown => process.send?.(message);
  process.on("disconnect", () => process.exit());
  process.on("message", async ({ method, argument }: Request) => {
    try {
      reply({ value: (await handlers[method](argument as never)) ?? null });
    } catch (error) {
      const { status, message } = classify(error);
      reply({ status, message });
    }
  });
}
