import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { setMaxListeners } from "node:events";
import { scrub } from "../privacy.js";
import { retrying, WorkerFailure } from "./failure.js";
import { childEnvironment, clearUpAfterUs } from "./leftovers.js";
import { processStatus } from "./process-status.js";
import { confined } from "./share.js";
import { holdForSolos } from "./solo.js";
import { watchdog } from "./watchdog.js";

export interface Supervision {
  /** For each answer. */
  readonly timeoutSeconds: number;
  readonly signal?: AbortSignal;
}

interface Ending {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  /** The last of what the process wrote there. */
  readonly stderr: string;
}

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  /** Standard error must be a pipe. */
  readonly stdio: StdioOptions;
  readonly env?: NodeJS.ProcessEnv;
  /** Says what an ending means. */
  explain(ending: Ending): WorkerFailure;
}

const KEPT_STDERR = 65_536;
/** In a group of its own a process does not get the terminal's Ctrl-C, which would look like a crash of the cell. */
const OWN_GROUP = process.platform !== "win32";
/** The signals that people and the kernel's killer of large processes send. A crash raises others. */
const FROM_OUTSIDE: readonly (string | null)[] = ["SIGKILL", "SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT"];
/** Windows has no signals. What the Task Manager, `taskkill`, `Stop-Process` and Ctrl-C leave is one of these statuses. */
const KILLED_ON_WINDOWS: readonly (number | null)[] = [1, 0xffff_ffff, 0xc000_013a];

export function wasKilled({ code, signal, stderr }: Ending, platform: string = process.platform): boolean {
  // An uncaught error also gives 1, but says so.
  return FROM_OUTSIDE.includes(signal) || (platform === "win32" && KILLED_ON_WINDOWS.includes(code) && stderr === "");
}

/** A child process that can neither hang its parent nor outlive it. */
export class Subprocess {
  readonly child: ChildProcess;
  private readonly ended: Promise<WorkerFailure>;
  private ending?: WorkerFailure;
  private onEnd?: (ending: WorkerFailure) => void;
  private isHeld = false;

  constructor(
    { file, args, stdio, env, explain }: Command,
    private readonly supervision: Supervision,
  ) {
    supervision.signal?.throwIfAborted();
    // Every process of a set may be waiting on it at once, which is no leak.
    if (supervision.signal) setMaxListeners(0, supervision.signal);
    const child = spawn(...confined(file, args), {
      stdio,
      detached: OWN_GROUP,
      env: { ...childEnvironment(), ...env },
    });
    this.child = child;
    const release = child.pid ? clearUpAfterUs({ pid: OWN_GROUP ? -child.pid : child.pid }) : undefined;
    let stderr = "";
    child.stderr?.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-KEPT_STDERR);
    });
    // Whatever it has started would hold its pipes open.
    child.on("exit", () => this.signalGroup("SIGKILL"));
    this.ended = new Promise<WorkerFailure>((resolve) => {
      child.on("error", (error) => resolve(new WorkerFailure("error", scrub(`it did not start: ${error.message}`))));
      child.on("close", (code, signal) => {
        const { status, message, isMisuse } = explain({ code, signal, stderr });
        resolve(new WorkerFailure(status, scrub(message), wasKilled({ code, signal, stderr }), isMisuse));
      });
    }).then((ending) => {
      release?.();
      this.ending ??= ending;
      this.onEnd?.(ending);
      return ending;
    });
  }

  get isAlive(): boolean {
    return !this.ending;
  }

  /** Waits for an answer. It rejects with a `WorkerFailure` if none comes, or with the reason of an abort. */
  async wait<T>(answer: Promise<T>, seconds = this.supervision.timeoutSeconds): Promise<T> {
    const { signal } = this.supervision;
    let cleanUp = (): void => {};
    try {
      return await new Promise((resolve, reject) => {
        const giveUp = (reason: unknown): void => {
          this.ending ??= new WorkerFailure("error", "it was stopped");
          this.signalGroup("SIGKILL");
          reject(reason);
        };
        const onAbort = (): void => giveUp(signal?.reason);
        answer.then(resolve, reject);
        if (signal?.aborted) return onAbort();
        if (this.ending) return reject(this.ending);
        const callOff = watchdog(
          seconds,
          () => (this.isHeld ? "held" : processStatus(this.child.pid, "State")?.startsWith("T") ? "stopped" : "free"),
          () => giveUp(new WorkerFailure("timeout", `no answer within ${seconds} s`)),
        );
        const letGo = holdForSolos(this);
        signal?.addEventListener("abort", onAbort);
        this.onEnd = reject;
        cleanUp = () => {
          callOff();
          letGo();
          signal?.removeEventListener("abort", onAbort);
        };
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

  setHeld(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.signalGroup(isHeld ? "SIGSTOP" : "SIGCONT");
  }

  private signalGroup(signal: NodeJS.Signals): void {
    const { pid } = this.child;
    try {
      if (pid) process.kill(OWN_GROUP ? -pid : pid, signal);
    } catch {
      // Nothing is left of it.
    }
  }
}

export function withProcess<P extends Subprocess, T>(start: () => P, use: (started: P) => Promise<T>): Promise<T> {
  return retrying(async () => {
    const started = start();
    return use(started).finally(() => started.stop());
  });
}
