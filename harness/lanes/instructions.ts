import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import type { Counts } from "../../reports/results/counts.js";
import { shortName } from "../inputs/traces/names.js";
import { countsOf } from "../measure/counts/functions.js";
import type { Step } from "../measure/step.js";
import { UsageError } from "../system/error.js";
import { childEnvironment } from "../system/processes/leftovers.js";
import { scratchPath } from "../system/processes/scratch.js";
import { confined } from "../system/processes/share.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { loadCommand } from "./lane-runner.js";
import type { LaneStrategy } from "./lane-strategies.js";
import { firstToolchain } from "./toolchain.js";

export async function demandValgrind(strategies: readonly LaneStrategy[]): Promise<void> {
  if (strategies.every(({ program }) => program.foreign))
    throw new UsageError(
      "--instructions is for the C++ and Rust lanes: add --native or --language. TypeScript is always counted",
    );
  if (!(await firstToolchain([["valgrind"]])))
    throw new UsageError(
      "--instructions needs valgrind. Install it with apt install valgrind, or dnf install valgrind",
    );
}

/** The instructions of each function, from cachegrind's file. */
function instructionsIn(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  let name = "";
  for (const line of text.split("\n")) {
    if (line.startsWith("fn=")) name = shortName(line.slice("fn=".length));
    else if (/^\d/.test(line)) counts.set(name, (counts.get(name) ?? 0) + Number(line.split(" ")[1]));
  }
  return counts;
}

/**
 * What one warm iteration executes: the difference between a process that runs one slice and one that runs two. Nothing, if
 * that cannot be had in time.
 */
export async function countInstructions(
  step: Step,
  strategy: LaneStrategy,
  { timeoutSeconds, signal }: Supervision,
): Promise<Counts | undefined> {
  const { file, env } = strategy.program.timed;
  const profile = async (slices: number): Promise<{ counts: Map<string, number>; iterations: number }> => {
    const output = scratchPath("cachegrind");
    const flags = [
      "--quiet",
      "--tool=cachegrind",
      "--cache-sim=no",
      `--cachegrind-out-file=${output.replaceAll("%", "%%")}`,
    ];
    const options = {
      env: { ...childEnvironment(), ...env },
      timeout: 1000 * timeoutSeconds,
      killSignal: "SIGKILL",
      signal,
    } as const;
    const running = promisify(execFile)(...confined("valgrind", [...flags, file]), options);
    running.child.stdin?.on("error", () => {}).end(`${loadCommand(step, strategy)}\n${"run 0\n".repeat(slices)}`);
    const answers = [...(await running).stdout.matchAll(/^ran (\d+)/gm)];
    return { counts: instructionsIn(readFileSync(output, "utf8")), iterations: Number(answers[slices - 1][1]) };
  };
  try {
    const [one, two] = [await profile(1), await profile(2)];
    const functions = [...two.counts].map(([name, count]) => ({
      name,
      executed: Math.max(0, Math.round((count - (one.counts.get(name) ?? 0)) / two.iterations)),
    }));
    return countsOf("instructions", functions);
  } catch {
    signal?.throwIfAborted();
    return undefined;
  }
}
