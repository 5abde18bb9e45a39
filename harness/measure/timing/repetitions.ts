import { ENOUGH_OVERLAP } from "../../../reports/results/comparisons.js";
import type { Cell, Prior, Sample } from "../../../reports/results/schema.js";
import { sum } from "../../../reports/statistics/averages.js";
import { CONFIDENCE } from "../../../reports/statistics/interval.js";
import { priorsOf, withPriors } from "../../../reports/statistics/prior.js";
import { judgePair, type Ratio } from "../../../reports/statistics/timing.js";
import { MOST_TRIES, type WorkerFailure } from "../../system/processes/failure.js";
import { availableBytes } from "../../system/processes/share.js";
import { type Diagnosis, failed } from "../step.js";
import { type Effort, lengthened } from "./effort.js";
import { groupsThatFit } from "./groups.js";
import { type Prioritised, priorityOf } from "./priority.js";
import type { Runner } from "./runner.js";
import type { Stage } from "./stage.js";

/** How the processes of one repetition are to be made. */
export interface Setup {
  readonly repetition: number;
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
  /** Absent for a cell that has failed. */
  readonly timeable?: Timeable;
}

/** What further repetitions are to settle. Without it, that is each cell's ratio to the baseline of its lane. */
export interface Question {
  /** The strategy that a cell is compared with, if any. */
  rivalOf(cell: Cell): string | undefined;
  priorityOf(judged: Ratio, repetitions: number, cell: Cell): number;
}

interface TimedCell {
  cell: Cell;
  readonly timeable: Timeable;
  /** The repetitions in a row in which it has failed. */
  failures: number;
  /** The one that ended it. */
  failure?: WorkerFailure;
}

function withSample(cell: Cell, sample: Sample): Cell {
  const samples = [...cell.samples, sample];
  const collections = sum(samples.map((each) => each.collections));
  const iterations = sum(samples.map((each) => each.iterations));
  const peakRssBytes = Math.max(...samples.map((each) => each.peakRssBytes));
  const pageFaultsPerIteration = samples.every((each) => each.pageFaults !== undefined)
    ? sum(samples.map((each) => each.pageFaults ?? 0)) / iterations
    : undefined;
  const process = { peakRssBytes, collectionsPerIteration: collections / iterations, pageFaultsPerIteration };
  return { ...cell, samples, process };
}

/** An overlap that is not known will do only for a single thread. */
function lacksOverlap(outcome: Sample | WorkerFailure, { threads = 1 }: Cell): outcome is Sample {
  if (outcome instanceof Error) return false;
  return outcome.overlap === undefined ? threads > 1 : outcome.overlap < ENOUGH_OVERLAP;
}

const triesOf = ({ cell }: TimedCell): number => cell.samples.length + (cell.leftOut?.length ?? 0);

/** The entries of each lane. The first is its baseline. */
function byLane(entries: readonly TimedCell[]): TimedCell[][] {
  const lanes = [...new Set(entries.map(({ cell }) => cell.lane))];
  return lanes.map((lane) => entries.filter(({ cell }) => cell.lane === lane));
}

/**
 * The timing of one workload at one size, repetition by repetition. Only cells that still need one take part, with the
 * baseline of their lane.
 */
export class Repetitions implements Prioritised {
  private readonly entries: (TimedCell | PreparedCell)[];
  private attempts = 0;
  private setbacks = 0;
  private msPerProcess = 0;
  private ownPriors = priorsOf([]);

  /** @param priorOf From the whole run. Without it, these cells have only each other. */
  constructor(
    prepared: readonly PreparedCell[],
    private readonly effort: Effort,
    private readonly priorOf?: (cell: Cell) => Prior,
    private readonly question?: Question,
  ) {
    this.entries = prepared.map((one) => ({ ...one, failures: 0 }));
  }

  get cells(): Cell[] {
    const cells = this.entries.map(({ cell }) => cell);
    return withPriors(cells, this.priorOf ?? this.ownPriors);
  }

  /** Whether some cell has not had the fewest. */
  get areTooFew(): boolean {
    return this.running().some((entry) => triesOf(entry) < this.effort.fewestRepetitions);
  }

  get hasBegun(): boolean {
    return this.running().every((entry) => triesOf(entry) > 0);
  }

  get priority(): number {
    return Math.max(0, ...this.running().map((entry) => this.priorityIn(entry)));
  }

  get nextRepetitionMs(): number {
    return this.msPerProcess * this.field().length;
  }

  async add(stage: Pick<Stage, "repeat">): Promise<void> {
    const [start, field] = [performance.now(), this.field()];
    const bytesOf = (entries: readonly TimedCell[]): number[] => entries.map(({ timeable }) => timeable.peakRssBytes);
    const room = availableBytes();
    const groups =
      sum(bytesOf(field)) <= room
        ? [field]
        : byLane(field).flatMap((lane) =>
            groupsThatFit(bytesOf(lane), room).map((group) => group.map((index) => lane[index])),
          );
    for (const group of groups)
      await this.time(
        stage,
        group.filter(({ cell }) => cell.status === "ok"),
      );
    this.ownPriors = priorsOf([this.entries.map(({ cell }) => cell)]);
    this.msPerProcess = (performance.now() - start) / field.length;
  }

  /** Has `explain` say more about each cell that has failed while it was timed. */
  async explainFailures(explain: (index: number, failure: WorkerFailure) => Promise<Diagnosis>): Promise<void> {
    for (const [index, entry] of this.entries.entries()) {
      if (!("failure" in entry) || !entry.failure) continue;
      entry.cell = failed(entry.cell, await explain(index, entry.failure));
    }
  }

  private running(): TimedCell[] {
    return this.entries.filter((entry): entry is TimedCell => entry.cell.status === "ok" && !!entry.timeable);
  }

  private baselineOf(entry: TimedCell): TimedCell {
    return this.running().find(({ cell }) => cell.lane === entry.cell.lane) ?? entry;
  }

  private rivalOf(entry: TimedCell): TimedCell {
    if (!this.question) return this.baselineOf(entry);
    return this.running().find(({ cell }) => cell.strategy === this.question?.rivalOf(entry.cell)) ?? entry;
  }

  private judged(entry: TimedCell): Ratio | undefined {
    const [cell, rival] = withPriors([entry.cell, this.rivalOf(entry).cell], this.priorOf ?? this.ownPriors);
    return judgePair(cell, rival);
  }

  private priorityIn(entry: TimedCell): number {
    const { cell } = entry;
    const { length } = cell.samples;
    const { fewestRepetitions, mostRepetitions } = this.effort;
    if (triesOf(entry) < fewestRepetitions) return Number.POSITIVE_INFINITY;
    if (length < fewestRepetitions) return triesOf(entry) < mostRepetitions ? 1 / triesOf(entry) : 0;
    if (entry === this.rivalOf(entry)) return 0;
    const judged = this.judged(entry);
    if (triesOf(entry) >= mostRepetitions) return 0;
    if (!judged || judged.confidence < CONFIDENCE) return Number.POSITIVE_INFINITY;
    return (this.question?.priorityOf ?? priorityOf)(judged, length, cell);
  }

  private field(): TimedCell[] {
    const open = this.running().filter((entry) => this.priorityIn(entry) > 0);
    const needed = open.flatMap((entry) => [entry, this.rivalOf(entry), this.baselineOf(entry)]);
    return this.running().filter((entry) => needed.includes(entry));
  }

  private async time(stage: Pick<Stage, "repeat">, group: readonly TimedCell[]): Promise<void> {
    if (group.length === 0) return;
    const { effort, setbacks } = this;
    const repetition = this.attempts++;
    const launcher =
      ({ timeable }: TimedCell) =>
      (): Runner =>
        timeable.launch({ repetition, setbacks });
    const quota = group.some(({ timeable }) => timeable.mayPause) ? effort.quotaWithPauses : effort.quota;
    const outcomes = await stage.repeat(repetition, group.map(launcher), lengthened(quota, repetition));

    const isRedone = (outcome: Sample | WorkerFailure): boolean =>
      !(outcome instanceof Error) && !outcome.settled && setbacks < effort.patience;
    if (outcomes.some(isRedone)) this.setbacks++;
    // Without their baseline's sample the others have no partner.
    const isLost = (outcome: Sample | WorkerFailure): boolean => outcome instanceof Error || isRedone(outcome);
    const ofBaseline = ({ cell }: TimedCell): Sample | WorkerFailure =>
      outcomes[group.findIndex((each) => each.cell.lane === cell.lane)];
    for (const [index, outcome] of outcomes.entries()) {
      const entry = group[index];
      if (outcome instanceof Error) {
        if (outcome.mayPass && ++entry.failures < MOST_TRIES) continue;
        entry.failure = outcome;
        entry.cell = failed(entry.cell, { failure: outcome });
        continue;
      }
      entry.failures = 0;
      const apart = [outcome, ofBaseline(entry)].find((each) => lacksOverlap(each, entry.cell));
      if (apart) {
        entry.cell = { ...entry.cell, leftOut: [...(entry.cell.leftOut ?? []), apart.overlap ?? null] };
        continue;
      }
      const { collects, mayPause } = entry.timeable;
      const sample = { ...outcome, steadyMs: collects ? undefined : outcome.steadyMs, mayPause: mayPause || undefined };
      if (!isLost(ofBaseline(entry)) && !isRedone(outcome)) entry.cell = withSample(entry.cell, sample);
    }
  }
}
