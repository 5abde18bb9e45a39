import { type ChildProcess, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { scrub } from "../privacy.js";
import { WorkerFailure } from "./failure.js";
import type { Handlers, Reply } from "./serve.js";

export interface WorkerOptions {
  readonly flags?: readonly string[];
  /** For each call. */
  readonly timeoutSeconds: number;
  readonly signal?: AbortSignal;
}

const KEPT_STDERR = 4096;
const running = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

/** A child process that runs `serve`. A call rejects with a `WorkerFailure`, or with the reason of an abort. */
export class Worker<Api extends Handlers> {
  private readonly child: ChildProcess;
  private readonly ended: Promise<WorkerFailure>;

  constructor(
    entry: URL,
    private readonly options: WorkerOptions,
  ) {
    options.signal?.throwIfAborted();
    const child = spawn(process.execPath, [...(options.flags ?? []), fileURLToPath(entry)], {
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      // In a group of its own it does not get the terminal's Ctrl-C, which would look like a crash of the cell.
      detached: process.platform !== "win32",
      // A loader or inspector that was meant for the parent would distort the times, and certificates slow the start.
      env: { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined },
    });
    this.child = child;
    running.add(child);
    let stderr = "";
    child.stderr?.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-KEPT_STDERR);
      if (/heap out of memory/.test(stderr)) stderr = "heap out of memory";
    });
    this.ended = new Promise((resolve) => {
      child.on("error", (error) => resolve(new WorkerFailure("error", scrub(`the worker failed: ${error.message}`))));
      child.on("close", (code, signal) => {
        running.delete(child);
        if (/out of memory/.test(stderr))
          resolve(new WorkerFailure("out-of-memory", "V8's heap passed the heap limit"));
        else resolve(new WorkerFailure("error", `the worker ended with ${signal ?? `status ${code}`}`));
      });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get isAlive(): boolean {
    return this.child.connected && !this.child.killed;
  }

  async call<Method extends keyof Api & string>(
    method: Method,
    argument: Parameters<Api[Method]>[0],
    timeoutSeconds = this.options.timeoutSeconds,
  ): Promise<Awaited<ReturnType<Api[Method]>>> {
    const { child } = this;
    const { signal } = this.options;
    signal?.throwIfAborted();
    let cleanUp = (): void => {};
    try {
      return await new Promise((resolve, reject) => {
        const giveUp = (reason: unknown): void => {
          child.kill("SIGKILL");
          reject(reason);
        };
        const onAbort = (): void => giveUp(signal?.reason);
        const onClose = (): unknown => this.ended.then(reject);
        const onReply = (reply: Reply): void => {
          if ("value" in reply) resolve(reply.value as never);
          else reject(new WorkerFailure(reply.status, scrub(reply.message)));
        };
        const late = (): void => giveUp(new WorkerFailure("timeout", `no answer within ${timeoutSeconds} s`));
        const timer = setTimeout(late, timeoutSeconds * 1000);
        signal?.addEventListener("abort", onAbort);
        child.on("message", onReply).on("close", onClose).on("error", onClose);
        cleanUp = () => {
          clearTimeout(timer);
          signal?.removeEventListener("abort", onAbort);
          child.off("message", onReply).off("close", onClose).off("error", onClose);
        };
        if (child.connected) child.send({ method, argument }, (error) => error && onClose());
        else onClose();
      });
    } finally {
      cleanUp();
    }
  }

  /** Resolves once the process is gone, so that its exit cannot disturb what is timed next. */
  async stop(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.ended;
  }
}

/** Starts a worker for the length of `use`. */
export async function withWorker<Api extends Handlers, T>(
  entry: URL,
  options: WorkerOptions,
  use: (worker: Worker<Api>) => Promise<T>,
): Promise<T> {
  const worker = new Worker<Api>(entry, options);
  try {
    return await use(worker);
  } finally {
    await worker.stop();
  }
}

/** Turns a worker's failure into a value, and lets an abort or a bug pass. */
export function asFailure(error: unknown): WorkerFailure {
  if (error instanceof WorkerFailure) return error;
  throw error;
}
