import type { Cell, Sample } from "../../../reports/results/schema.js";
import { sum } from "../../../reports/statistics/averages.js";
import { judgePair, type Ratio } from "../../../reports/statistics/timing.js";
import type { Diagnosis } from "../../sanitizer/diagnosis.js";
import { MOST_TRIES, type WorkerFailure } from "../../workers/failure.js";
import { availableBytes } from "../machine.js";
import { failed } from "../step.js";
import { DOUBT, type Doubtful, doubtOf } from "./doubt.js";
import { type Effort, lengthened } from "./effort.js";
import { groupsThatFit } from "./groups.js";
import { overtimeFor } from "./overtime.js";
import type { Runner } from "./runner.js";
import type { Stage } from "./stage.js";
import type { Quota } from "./turns.js";

/** How the processes of one set are to be made. */
export interface Setup {
  readonly set: number;
  /** How many times the comparison has found its warm-up too short. */
  readonly setbacks: number;
}

/** A cell that can be timed. */
export interface Timeable {
  launch(setup: Setup): Runner;
  readonly peakRssBytes: number;
  /** Whether it may pause in some iterations and not in others. */
  readonly mayPause: boolean;
  /** Whether its pauses are known to be its own, so that none may be taken for noise. */
  readonly collects: boolean;
}

export interface PreparedCell {
  readonly cell: Cell;
  readonly timeable?: Timeable;
}

interface Member {
  cell: Cell;
  readonly timeable: Timeable;
  /** The sets in a row in which it has failed. */
  failures: number;
  /** The one that ended it. */
  failure?: WorkerFailure;
}

function withSample(cell: Cell, sample: Sample): Cell {
  const samples = [...cell.samples, sample];
  const collections = sum(samples.map((each) => each.collections));
  const iterations = sum(samples.map((each) => each.iterations));
  const peakRssBytes = Math.max(...samples.map((each) => each.peakRssBytes));
  return { ...cell, samples, process: { peakRssBytes, collectionsPerIteration: collections / iterations } };
}

/** The members of each lane. The first is its baseline. */
function byLane(members: readonly Member[]): Member[][] {
  const lanes = [...new Set(members.map(({ cell }) => cell.lane))];
  return lanes.map((lane) => members.filter(({ cell }) => cell.lane === lane));
}

function quotaFor(group: readonly Member[], effort: Effort, set: number): Quota {
  const quota = group.some(({ timeable }) => timeable.mayPause) ? effort.uneven : effort.even;
  const hasPauses = group.some(({ timeable }) => timeable.mayPause || timeable.collects);
  // A collector's pauses scatter its slices for good, and it lends its scatter to nobody.
  const lanes = byLane(group).map((lane) =>
    lane.filter(({ timeable }, place) => place === 0 || !timeable.collects).map((member) => group.indexOf(member)),
  );
  return {
    ...(hasPauses ? lengthened(quota, set) : quota),
    overtime: (turns) =>
      turns.some((own) => Array.isArray(own) && own.length >= effort.mostRounds) ? [] : overtimeFor(lanes, turns),
  };
}

/**
 * The timing of one workload at one size, set by set. Only cells that are in doubt take part, with the baseline of
 * their lane.
 */
export class Comparison implements Doubtful {
  private readonly members: (Member | PreparedCell)[];
  private attempts = 0;
  private setbacks = 0;
  private msPerProcess = 0;

  constructor(
    prepared: readonly PreparedCell[],
    private readonly effort: Effort,
    private readonly stage: Pick<Stage, "repeat">,
  ) {
    this.members = prepared.map((one) => ({ ...one, failures: 0 }));
  }

  get cells(): Cell[] {
    return this.members.map(({ cell }) => cell);
  }

  get sets(): number {
    return Math.min(...this.field().map(({ cell }) => cell.samples.length));
  }

  get doubt(): number {
    return Math.max(DOUBT.none, ...this.sound().map((member) => this.doubtIn(member)));
  }

  get width(): number {
    const intervals = this.field().flatMap((member) => this.judged(member) ?? []);
    return Math.max(1, ...intervals.map(({ low, high }) => high / low));
  }

  get nextSetMs(): number {
    return this.msPerProcess * this.field().length;
  }

  async addSet(): Promise<void> {
    const [start, field] = [performance.now(), this.field()];
    const bytesOf = (members: readonly Member[]): number[] => members.map(({ timeable }) => timeable.peakRssBytes);
    const room = availableBytes();
    const groups =
      sum(bytesOf(field)) <= room
        ? [field]
        : byLane(field).flatMap((lane) =>
            groupsThatFit(bytesOf(lane), room).map((group) => group.map((index) => lane[index])),
          );
    for (const group of groups) await this.time(group.filter(({ cell }) => cell.status === "ok"));
    this.msPerProcess = (performance.now() - start) / field.length;
  }

  /** Has `explain` say more about each cell that has failed while it was timed. */
  async explainFailures(explain: (index: number, failure: WorkerFailure) => Promise<Diagnosis>): Promise<void> {
    for (const [index, member] of this.members.entries()) {
      if (!("failure" in member) || !member.failure) continue;
      const { failure, ...blamed } = await explain(index, member.failure);
      member.cell = { ...failed(member.cell, failure), ...blamed };
    }
  }

  private sound(): Member[] {
    return this.members.filter((member): member is Member => member.cell.status === "ok" && !!member.timeable);
  }

  private baselineOf(member: Member): Member {
    return this.sound().find(({ cell }) => cell.lane === member.cell.lane) ?? member;
  }

  private judged(member: Member): Ratio | undefined {
    const baseline = this.baselineOf(member);
    const lane = this.cells.filter(({ lane }) => lane === member.cell.lane);
    return member === baseline ? undefined : judgePair(member.cell, baseline.cell, lane);
  }

  private doubtIn(member: Member): number {
    const { cell } = member;
    const sets = cell.samples.length;
    if (sets < this.effort.fewestRepetitions) return DOUBT.tooFewSets;
    if (member === this.baselineOf(member)) return DOUBT.none;
    const judged = this.judged(member);
    return judged && sets >= this.effort.mostRepetitions ? DOUBT.none : doubtOf(judged, sets, cell.luck);
  }

  private field(): Member[] {
    const { doubt } = this;
    const doubtful = doubt === DOUBT.none ? [] : this.sound().filter((member) => this.doubtIn(member) === doubt);
    return this.sound().filter((member) =>
      doubtful.some((other) => other === member || this.baselineOf(other) === member),
    );
  }

  private async time(group: readonly Member[]): Promise<void> {
    if (group.length === 0) return;
    const { effort, setbacks } = this;
    const set = this.attempts++;
    const launcher =
      ({ timeable }: Member) =>
      (): Runner =>
        timeable.launch({ set, setbacks });
    const outcomes = await this.stage.repeat(set, group.map(launcher), quotaFor(group, effort, set));

    const isRedone = (outcome: Sample | WorkerFailure): boolean =>
      !(outcome instanceof Error) && !outcome.settled && setbacks < effort.patience;
    if (outcomes.some(isRedone)) this.setbacks++;
    // Without their baseline's sample the others have no partner.
    const isLost = (outcome: Sample | WorkerFailure): boolean => outcome instanceof Error || isRedone(outcome);
    const isVoid = ({ cell }: Member): boolean =>
      isLost(outcomes[group.findIndex((each) => each.cell.lane === cell.lane)]);
    for (const [index, outcome] of outcomes.entries()) {
      const member = group[index];
      if (outcome instanceof Error) {
        if (outcome.mayPass && ++member.failures < MOST_TRIES) continue;
        member.failure = outcome;
        member.cell = failed(member.cell, outcome);
        continue;
      }
      member.failures = 0;
      const { collects, mayPause } = member.timeable;
      const sample = { ...outcome, steadyMs: collects ? undefined : outcome.steadyMs, mayPause: mayPause || undefined };
      if (!isVoid(member) && !isRedone(outcome)) member.cell = withSample(member.cell, sample);
    }
  }
}
