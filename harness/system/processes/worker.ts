import type { Duplex } from "node:stream";
import { fileURLToPath } from "node:url";
import { built } from "../own-files.js";
import { scrub, scrubAll } from "../privacy.js";
import { WorkerFailure } from "./failure.js";
import { CHANNEL, type Handlers, type Reply } from "./serve.js";
import { type Command, Subprocess, type Supervision, withProcess } from "./subprocess.js";

export interface WorkerOptions extends Supervision {
  readonly flags?: readonly string[];
  /** The descriptor of a file for its standard output, which is otherwise thrown away. */
  readonly stdout?: number;
}

const BOOT = fileURLToPath(built("harness/system/processes/boot.cjs"));

const explain: Command["explain"] = ({ code, signal, stderr }) =>
  /heap out of memory/.test(stderr)
    ? new WorkerFailure("out-of-memory", "V8's heap passed the heap limit")
    : new WorkerFailure("error", `the worker ended with ${signal ?? `status ${code}`}`);

function parseReply(line: string): Reply {
  try {
    const reply = JSON.parse(line);
    if ("value" in reply || typeof reply.message === "string") return reply;
  } catch {
    // It is not ours either.
  }
  return { status: "error", message: `something wrote to file descriptor ${CHANNEL}, which the harness needs` };
}

/** A Node process that runs `serve`, and takes one call at a time. No text comes back from it with a folder in it. */
export class Worker<Api extends Handlers> extends Subprocess {
  private readonly channel?: Duplex;
  private onReply?: (reply: Reply) => void;

  constructor(entry: URL, options: WorkerOptions) {
    const args = [...(options.flags ?? []), BOOT, entry.href];
    super(
      { file: process.execPath, args, stdio: ["ignore", options.stdout ?? "ignore", "pipe", "pipe"], explain },
      options,
    );
    // A process that could not be started may have no pipes.
    this.channel = this.child.stdio?.[CHANNEL] as Duplex | undefined;
    // If it has ended, `wait` says how.
    this.channel?.on("error", () => {});
    let unread = "";
    this.channel?.setEncoding("utf8").on("data", (text: string) => {
      unread += text;
      if (!text.endsWith("\n")) return;
      this.onReply?.(parseReply(unread));
      unread = "";
    });
  }

  call<Method extends keyof Api & string>(
    method: Method,
    argument: Parameters<Api[Method]>[0],
    timeoutSeconds?: number,
  ): Promise<Awaited<ReturnType<Api[Method]>>> {
    const answer = new Promise<never>((resolve, reject) => {
      this.onReply = (reply) => {
        if ("value" in reply) resolve(scrubAll(reply.value) as never);
        else reject(new WorkerFailure(reply.status, scrub(reply.message), false, reply.isMisuse));
      };
      this.channel?.write(`${JSON.stringify({ method, argument })}\n`);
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
  return withProcess(() => new Worker<Api>(entry, options), use);
}
