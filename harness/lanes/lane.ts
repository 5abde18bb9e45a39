import { accessSync, constants } from "node:fs";
import { resolve } from "node:path";
import type { LaneInfo } from "../../reports/results/schema.js";
import { UsageError, withFile } from "../system/error.js";
import { digest } from "../system/files/digest.js";
import { readBounded } from "../system/files/read.js";
import { keepPrivate, scrub } from "../system/privacy.js";
import { asFailure } from "../system/processes/failure.js";
import { type Executable, withProgram } from "./program.js";
import type { Greeting } from "./protocol.js";
import type { Trial, Trials } from "./trials.js";

/** A program whose strategies take turns with ours, against a baseline of their own. */
export interface LaneProgram extends Pick<Greeting, "strategies" | "workloads"> {
  readonly info: LaneInfo;
  readonly executable: Executable;
  /** The same for the clock. Of a built-in lane, it holds none of the code that counts. */
  readonly timed: Executable;
  /** The same under the sanitizers, for a policy of the user's. */
  readonly sanitized?: Executable;
  /** The same under the thread sanitizer, if that can be had. It is built when it is first asked for. */
  watchedForRaces?(): Promise<Executable | undefined>;
  /** Whether a user wrote its workloads and its clock. */
  readonly foreign: boolean;
  /** Of a built-in lane: what becomes of each mistake under one of its strategies. It rejects with a `CompileError`. */
  mistakes?(strategy: string): Promise<Trials>;
  /** The same for the rules of the contract. */
  contract?(strategy: string): Promise<Trials>;
  /** What becomes of a program that sends one of a strategy's owners to another thread, if the compiler can judge that. */
  sentToThread?(strategy: string): Promise<Trial>;
  /** Tells one version of it from another. */
  readonly sha256: string;
}

const GREETING_SECONDS = 20;

/** Starts a program once, to hear what it has. */
export async function meetLane(
  called: string,
  known: Pick<LaneProgram, "executable" | "foreign" | "sha256" | "mistakes" | "contract">,
  timeoutSeconds = GREETING_SECONDS,
  about: LaneInfo["about"] = {},
): Promise<LaneProgram> {
  const supervision = { timeoutSeconds: Math.min(timeoutSeconds, GREETING_SECONDS) };
  const greeting = await withProgram(known.executable, supervision, (program) => program.greeting()).catch((error) => {
    const { status, message } = asFailure(error);
    throw new UsageError(`${called} cannot be a lane: ${status}: ${message}. See docs/protocol.md for the protocol`);
  });
  const { name, title, strategies, workloads } = greeting;
  const facts = Object.entries({ ...about, ...greeting.about }).map(([key, text]) => [key, scrub(text)]);
  const info = { name, title, about: Object.fromEntries(facts) };
  return { ...known, timed: known.executable, strategies, workloads, info };
}

export function userLane(path: string, timeoutSeconds?: number): Promise<LaneProgram> {
  const file = resolve(path);
  const sha256 = digest(readBounded(path));
  withFile("run", path, () => accessSync(file, constants.X_OK));
  keepPrivate(resolve(file, ".."));
  return meetLane(path, { executable: { file }, foreign: true, sha256 }, timeoutSeconds);
}
