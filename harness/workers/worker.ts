import { fileURLToPath } from "node:url";
import { built } from "../files/own-files.js";
import { scrub, scrubAll } from "../files/privacy.js";
import { retrying, WorkerFailure } from "./failure.js";
import type { Handlers, Reply } from "./serve.js";
import { type Command, Subprocess, type Supervision } from "./subprocess.js";

export interface WorkerOptions extends Supervision {
  readonly flags?: readonly string[];
}

const BOOT = fileURLToPath(built("harness/workers/boot.cjs"));

const explain: Command["explain"] = ({ code, signal, stderr }) =>
  /heap out of memory/.test(stderr)
    ? new WorkerFailure("out-of-memory", "V8's heap passed the heap limit")
    : new WorkerFailure("error", `the worker ended with ${signal ?? `status ${code}`}`);

/** A Node process that runs `serve`, and takes one call at a time. No text comes back from it with a folder in it. */
export class Worker<Api extends Handlers> extends Subprocess {
  private onReply?: (reply: Reply) => void;

  constructor(entry: URL, options: WorkerOptions) {
    const args = [...(options.flags ?? []), BOOT, entry.href];
    super({ file: process.execPath, args, stdio: ["ignore", "ignore", "pipe", "ipc"], explain }, options);
    this.child.on("message", (reply: Reply) => this.onReply?.(reply));
  }

  call<Method extends keyof Api & string>(
    method: Method,
    argument: Parameters<Api[Method]>[0],
    timeoutSeconds?: number,
  ): Promise<Awaited<ReturnType<Api[Method]>>> {
    const answer = new Promise<never>((resolve, reject) => {
      this.onReply = (reply) => {
        if ("value" in reply) resolve(scrubAll(reply.value) as never);
        else reject(new WorkerFailure(reply.status, scrub(reply.message)));
      };
      // If it cannot be sent, the process has ended, and `wait` says how.
      if (this.child.connected) this.child.send({ method, argument }, () => {});
    });
    return this.wait(answer, timeoutSeconds);
  }
}

/** Starts a worker for the length of `use`, and starts over if something outside kills it. */
export function withWorker<Api extends Handlers, T>(
  entry: URL,
  options: WorkerOptions,
  use: (worker: Worker<Api>) => Promise<T>,
): Promise<T> {
  return retrying(async () => {
    const worker = new Worker<Api>(entry, options);
    try {
      return await use(worker);
    } finally {
      await worker.stop();
    }
  });
}
