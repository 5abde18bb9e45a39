import { basename } from "node:path";
import type { Mistake } from "../../reports/results/schema.js";
import { scrub } from "../system/privacy.js";
import { asFailure, WorkerFailure } from "../system/processes/failure.js";
import { type Command, Subprocess, withProcess } from "../system/processes/subprocess.js";
import { CompileError } from "./toolchain.js";

// A trial is a short program in a lane's own language: a mistake, or a rule of the contract. The compiler is asked, and
// if it accepts the program, the program runs.

export type Trial = Pick<Mistake, "outcome" | "evidence" | "heldUntilScopeEnds">;
/** By the names of their programs. */
export type Trials = Readonly<Record<string, Trial>>;

export interface TrialKit {
  /** The programs' files. */
  readonly files: readonly string[];
  /** Builds one executable of these files, which runs the one that its argument names. It rejects with a `CompileError`. */
  compile(files: readonly string[]): Promise<string>;
  readonly env?: NodeJS.ProcessEnv;
  /** What a program's death means, if its last words tell. */
  ending(stderr: string): Trial | undefined;
}

const SECONDS = 30;
const SAID = /^(safe|held|refused|leak|corrupt|crash|inexpressible) (.*)/m;

export const trialName = (file: string): string => basename(file).replace(/\.\w+$/, "");
/** The name of its module or namespace. */
export const trialIdentifier = (file: string): string => trialName(file).replaceAll("-", "_");

/** The first error in each file. One that lies in a library belongs to the file that the lines above it lead from. */
function rejections(stderr: string, files: readonly string[]): Map<string, string> {
  const found = new Map<string, string>();
  let cause: string | undefined;
  for (const line of stderr.split("\n")) {
    const [, message] = /\berror(?:\[\w+\])?: (.*)/.exec(line) ?? [];
    const named = files.find((file) => line.includes(`${file}:`));
    if (message !== undefined || /required from|In file included|In instantiation/.test(line)) cause = named ?? cause;
    if (message === undefined) continue;
    // rustc's short form adds a label to its message, which may only repeat it.
    const said = scrub(message).replace(/^(.+): \1$/, "$1");
    if (cause && !found.has(cause)) found.set(cause, said.replace(/ownbench::(trials::)?/g, ""));
    cause = undefined;
  }
  return found;
}

async function run(executable: string, name: string, { env, ending }: TrialKit): Promise<Trial> {
  const explain: Command["explain"] = ({ code, signal, stderr }) => {
    last = stderr;
    return new WorkerFailure("error", `the program ended with ${signal ?? `status ${code}`}`);
  };
  let [said, last] = ["", ""];
  const start = (): Subprocess =>
    new Subprocess(
      { file: executable, args: [name], stdio: ["ignore", "pipe", "pipe"], env, explain },
      { timeoutSeconds: SECONDS },
    );
  const { status, message } = await withProcess(start, (started) => {
    started.child.stdout?.on("data", (text) => {
      said += text;
    });
    return started.wait(new Promise<never>(() => {}));
  }).catch(asFailure);
  const [, outcome, evidence] = SAID.exec(said) ?? [];
  if (outcome === "held") return { outcome: "safe", evidence, heldUntilScopeEnds: true };
  const trial = outcome
    ? { outcome: outcome as Trial["outcome"], evidence }
    : (ending(last) ?? { outcome: "crash", evidence: status === "timeout" ? "it hangs" : message });
  const [, operation] = [...last.matchAll(/^operation: (.*)/gm)].at(-1) ?? [];
  return operation && trial.outcome !== "safe" ? { ...trial, evidence: `${trial.evidence}, in: ${operation}` } : trial;
}

/** Compiles all the programs together, and again without each that the compiler rejects. */
export async function runTrials(kit: TrialKit, files = kit.files): Promise<Trials> {
  const trials: Record<string, Trial> = {};
  try {
    const executable = await kit.compile(files);
    for (const name of files.map(trialName)) trials[name] = await run(executable, name, kit);
    return trials;
  } catch (error) {
    const rejected = error instanceof CompileError ? rejections(error.message, files) : undefined;
    if (!rejected?.size) throw error;
    for (const [file, evidence] of rejected) trials[trialName(file)] = { outcome: "rejected", evidence };
    return {
      ...trials,
      ...(await runTrials(
        kit,
        files.filter((file) => !rejected.has(file)),
      )),
    };
  }
}
