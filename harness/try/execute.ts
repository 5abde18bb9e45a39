import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, createReadStream, openSync, statSync } from "node:fs";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { withFile } from "../system/error.js";
import { clearUpAfterUs } from "../system/processes/leftovers.js";
import { peakRssOf } from "../system/processes/process-status.js";
import { scratchPath } from "../system/processes/scratch.js";
import type { Program } from "./program.js";

/** All that a run leaves for others to see, but for files. The outputs are digests. */
export interface Behaviour {
  readonly "exit status": string;
  readonly output: string;
  readonly "error output": string;
}

export type Output = Exclude<keyof Behaviour, "exit status">;

export interface Execution {
  readonly ms: number;
  readonly behaviour: Behaviour;
  readonly lastLines: Readonly<Record<Output, string>>;
  readonly hasTimedOut: boolean;
  /** Only if that was asked for, since to watch it takes time. */
  readonly peakRssBytes?: number;
}

export interface Conditions {
  readonly env?: NodeJS.ProcessEnv;
  readonly limitMs?: number;
  readonly watchesMemory?: boolean;
}

const STARTS = 9;
const TAIL_BYTES = 200;
/** What is left of a run that is no longer than the start of a process. */
const LEAST_MS = 0.1;

async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(path), hash);
  return hash.digest("hex");
}

async function lastLineOf(path: string): Promise<string> {
  const tail = await text(createReadStream(path, { start: Math.max(0, statSync(path).size - TAIL_BYTES) }));
  return tail.trim().split("\n").at(-1) ?? "";
}

/** Runs the user's command again and again, with no shell. Its outputs go to files, so that nobody reads them on its clock. */
export class Executor {
  private readonly outputs = [scratchPath("stdout"), scratchPath("stderr")];
  private startingMs = 0;

  constructor(
    private readonly program: Program,
    private readonly stdin = "/dev/null",
    private readonly signal?: AbortSignal,
  ) {}

  /** Finds what it takes this process to start another and to see it end, which is no part of a program's time. */
  async calibrate(): Promise<void> {
    const nothing = new Executor({ words: ["true"], file: "true" });
    const times: number[] = [];
    while (times.length < STARTS) times.push((await nothing.run()).ms);
    this.startingMs = Math.min(...times);
  }

  async run({ env, limitMs, watchesMemory }: Conditions = {}): Promise<Execution> {
    this.signal?.throwIfAborted();
    const [argv0, ...args] = this.program.words;
    const stdio = [
      withFile("read", this.stdin, () => openSync(this.stdin, "r")),
      ...this.outputs.map((path) => openSync(path, "w")),
    ];
    const start = performance.now();
    const child = spawn(this.program.file, args, { argv0, stdio, env: { ...process.env, ...env }, detached: true });
    const ended = once(child, "exit").then(([code, signal]) => ({
      status: String(code ?? signal),
      ms: Math.max(LEAST_MS, performance.now() - start - this.startingMs),
    }));
    const group = -(child.pid ?? Number.NaN);
    const forget = child.pid ? clearUpAfterUs({ pid: group }) : () => {};
    let [peakRssBytes, hasTimedOut] = [0, false];
    const kill = (): void => {
      try {
        process.kill(group, "SIGKILL");
      } catch {
        // Nothing of it is left.
      }
    };
    const watch = (): void => {
      peakRssBytes = Math.max(peakRssBytes, peakRssOf(child.pid) ?? 0);
    };
    const giveUp = (): void => {
      hasTimedOut = true;
      kill();
    };
    const timers = [watchesMemory && setInterval(watch, 1), limitMs && setTimeout(giveUp, limitMs)];
    this.signal?.addEventListener("abort", kill);
    try {
      const { status, ms } = await ended;
      this.signal?.throwIfAborted();
      const [output, errors] = await Promise.all(this.outputs.map(digestOf));
      const behaviour = { "exit status": status, output, "error output": errors };
      const [said, complained] = await Promise.all(this.outputs.map(lastLineOf));
      const lastLines = { output: said, "error output": complained };
      return { ms, behaviour, lastLines, hasTimedOut, peakRssBytes: peakRssBytes || undefined };
    } finally {
      for (const timer of timers) if (timer) clearTimeout(timer);
      this.signal?.removeEventListener("abort", kill);
      // What it has left running would disturb the next run.
      kill();
      forget();
      for (const descriptor of stdio) closeSync(descriptor);
    }
  }
}
