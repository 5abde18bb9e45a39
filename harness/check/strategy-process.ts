import { type } from "node:os";
import { commandLine } from "../../reports/results/command.js";
import type { Check, Mistake, Soak } from "../../reports/results/schema.js";
import { formatCount, plural } from "../../reports/text/units.js";
import { COLLECTING_FLAGS } from "../measure/v8-heap.js";
import type { ResolvedStrategy } from "../system/modules/resolve.js";
import { built } from "../system/own-files.js";
import { asFailure, retrying, WorkerFailure } from "../system/processes/failure.js";
import type { Supervision } from "../system/processes/subprocess.js";
import { Worker } from "../system/processes/worker.js";
import { LONG_RULES, RULES } from "./contract/rules.js";
import { DOES_NOT_APPLY, NOT_CHECKED } from "./demands.js";
import { MISTAKES } from "./mistakes/programs.js";
import type { StressApi } from "./worker.js";

export interface TrialOptions extends Supervision {
  readonly seed: number;
  /** Whether `unrunLines` will be asked for. */
  readonly watchesLines?: boolean;
}

/** How long random operations go on: until both are reached. */
export interface SoakLength {
  readonly operations?: number;
  readonly durationSeconds?: number;
}

interface TrialPlan extends SoakLength {
  /** Whether the first broken rule ends the rules. */
  readonly untilBroken?: boolean;
  readonly onRound?: (soak: Soak) => void;
}

const FEWEST_ROUNDS = 2;
/** An unchecked program takes milliseconds, unless it loops. */
const UNCHECKED_SECONDS = 3;
const RANDOM_RULE = "random operations agree with a model";
const CONTAINERS_RULE = "containers agree with arrays and Map";
const LINES_RULE = "the rules have run every line of it";

type Answer<Method extends keyof StressApi> = Awaited<ReturnType<StressApi[Method]>> | WorkerFailure;

export function describeFailure({ status, message }: WorkerFailure): string {
  return status === "error" ? message.replace(/^(Violation|MemoryError): /, "") : `${status}: ${message}`;
}

/** Tries one strategy in a worker, and starts another whenever the strategy hangs or kills it. */
export class StrategyProcess {
  /** Whether the last mistake or rule ran out of time. */
  hasHung = false;
  private worker?: Worker<StressApi>;
  /** Once it has died at every try, no later death is put down to something outside. */
  private killsItself = false;

  constructor(
    private readonly strategy: ResolvedStrategy,
    private readonly options: TrialOptions,
    private readonly flags: readonly string[] = COLLECTING_FLAGS,
  ) {}

  /** Runs `use`, and then stops the worker. */
  during<T>(use: (tried: this) => Promise<T>): Promise<T> {
    return use(this).finally(() => this.stop());
  }

  async stop(): Promise<void> {
    await this.worker?.stop();
    this.worker = undefined;
  }

  async mistake(index: number): Promise<Mistake> {
    const { name, does, rejected, bounded } = MISTAKES[index];
    const names = {
      mistake: name,
      does,
      strategy: this.strategy.name,
      rejectedByCompiler: rejected?.(this.strategy.capabilities) || undefined,
    };
    const answer = await this.ask("mistake", index, this.options.timeoutSeconds * (bounded?.timeouts ?? 1));
    this.hasHung = answer instanceof Error && answer.status === "timeout";
    if (answer instanceof Error) return { ...names, outcome: "crash", evidence: describeFailure(answer) };
    const { overflowed, ...observed } = answer;
    if (
      ![observed.leakedNodes ?? 0, observed.leakedBytes ?? 0].every(
        (count) => Number.isSafeInteger(count) && count >= 0,
      )
    )
      return { ...names, outcome: "corrupt", evidence: `its accounts make no sense: ${observed.evidence}` };
    if (overflowed) return { ...names, ...observed, breaksAtDepth: await this.breakingDepth(index) };
    if (observed.outcome !== "corrupt") return { ...names, ...observed };
    const unchecked = await this.ask("unchecked", index, UNCHECKED_SECONDS);
    const failure =
      unchecked instanceof Error &&
      (unchecked.status === "timeout" ? "hangs" : `crashes: ${describeFailure(unchecked)}`);
    return { ...names, ...observed, unchecked: failure || String(unchecked) };
  }

  /** The rules of the contract and, while all hold, random operations and the containers. */
  async trials({ untilBroken, onRound, ...length }: TrialPlan): Promise<Check[]> {
    const checks = await this.rules(untilBroken);
    const holds = (): boolean => checks.every(({ passed }) => passed);
    checks.push(holds() ? await this.randomOperations(length, onRound) : this.spared(RANDOM_RULE));
    checks.push(
      holds()
        ? this.verdict(CONTAINERS_RULE, await this.ask("structures", this.options.seed))
        : this.spared(CONTAINERS_RULE),
    );
    return checks;
  }

  /** The rules that apply, in order. It stops at a hang, since every later rule would wait for the same one. */
  async rules(untilBroken = false): Promise<Check[]> {
    const checks: Check[] = [];
    for (const rule of Object.keys(RULES)) {
      const isSpared = rule in LONG_RULES && checks.some(({ passed }) => !passed);
      const check = isSpared ? this.spared(rule) : await this.rule(rule);
      if (check.detail !== DOES_NOT_APPLY) checks.push(check);
      if (this.hasHung || (untilBroken && !check.passed)) break;
    }
    return checks;
  }

  /** For a long trial, which would only keep the user from the failure that is known. */
  private spared(rule: string): Check {
    return this.verdict(rule, `${NOT_CHECKED}: mend the rule that it breaks first`);
  }

  /** Whether the trials so far have run all of a user's code. */
  async unrunLines(): Promise<Check> {
    const answer = await this.ask("unrunLines", undefined);
    if (answer instanceof Error) return this.verdict(LINES_RULE, `${NOT_CHECKED}: ${describeFailure(answer)}`);
    const { lines, unrun } = answer;
    const cure = "If an option or a size leads there, check with that, or with -w";
    const detail =
      unrun.length > 0 ? `${NOT_CHECKED}: no rule ran all of ${unrun.join("; ")}. ${cure}` : plural(lines, "line");
    return this.verdict(LINES_RULE, detail);
  }

  async rule(rule: string): Promise<Check> {
    const answer = await this.ask("rule", rule, this.options.timeoutSeconds * (rule in LONG_RULES ? 10 : 1));
    this.hasHung = answer instanceof Error && answer.status === "timeout";
    return this.verdict(rule, answer);
  }

  /** Round n has the seed of the run plus n, so `check` with that seed replays it first. */
  private async randomOperations(
    { operations = 0, durationSeconds = 0 }: SoakLength,
    onRound?: (soak: Soak) => void,
  ): Promise<Check> {
    const soak: Soak = { strategy: this.strategy.name, operations: 0, heldBytes: [] };
    const end = performance.now() + 1000 * durationSeconds;
    let isPartial = false;
    for (let round = 0; round < FEWEST_ROUNDS || soak.operations < operations || performance.now() < end; round++) {
      const seed = ((this.options.seed + round - 1) % (2 ** 32 - 1)) + 1;
      const answer = await this.ask("round", seed);
      if (answer instanceof Error) {
        // A failure on the long-lived heap needs all the rounds before it.
        const needsHistory = round >= FEWEST_ROUNDS && answer.message.includes("real allocator");
        const replay = needsHistory
          ? `${this.replay("stress", this.options.seed)} --operations ${soak.operations + 1}`
          : this.replay("check", seed);
        return this.verdict(RANDOM_RULE, answer, replay);
      }
      isPartial ||= answer.isPartial === true;
      soak.operations += answer.operations;
      soak.heldBytes.push(answer.heldBytes);
      onRound?.(soak);
    }
    const extent = `${formatCount(soak.operations)} operations`;
    const detail = isPartial
      ? `${NOT_CHECKED}: ${extent} agree only without destructors and results that leave a scope. Declare destructors: true to see why`
      : extent;
    return this.verdict(RANDOM_RULE, detail);
  }

  /** In the interpreter alone, whose frames have one size: compiled ones would move the answer while it is sought. */
  private async breakingDepth(index: number): Promise<number | undefined> {
    const interpreted = new StrategyProcess(this.strategy, this.options, ["--jitless"]);
    const depth = await interpreted.during((tried) => tried.ask("breakingDepth", index));
    return typeof depth === "number" ? depth : undefined;
  }

  private replay(command: string, seed: number): string {
    const { spec, allocator } = this.strategy;
    const apart = spec.includes(":allocator=") ? undefined : allocator?.spec;
    return commandLine(command, { "-s": spec, "--allocator": apart, "--seed": seed }, type());
  }

  private verdict(
    rule: string,
    answer: string | undefined | WorkerFailure,
    replay = this.replay("check", this.options.seed),
  ): Check {
    const strategy = this.strategy.name;
    if (answer instanceof Error) return { strategy, rule, passed: false, detail: describeFailure(answer), replay };
    return {
      strategy,
      rule,
      passed: true,
      detail: answer ?? "",
      skipped: answer?.startsWith(NOT_CHECKED) || undefined,
    };
  }

  private async ask<Method extends keyof StressApi>(
    method: Method,
    argument: Parameters<StressApi[Method]>[0],
    seconds?: number,
  ): Promise<Answer<Method>> {
    const attempt = async (): Promise<Answer<Method>> => {
      try {
        if (!this.worker) {
          this.worker = new Worker(built("harness/check/worker.js"), { ...this.options, flags: this.flags });
          await this.worker.call("load", { ...this.strategy, watchesLines: this.options.watchesLines });
        }
        return await this.worker.call(method, argument, seconds);
      } finally {
        if (!this.worker?.isAlive) await this.stop();
      }
    };
    const answer = await (this.killsItself ? attempt() : retrying(attempt)).catch(asFailure);
    this.killsItself ||= answer instanceof WorkerFailure && answer.mayPass;
    return answer;
  }
}
