import type { Cell, Prior } from "../../reports/results/schema.js";
import { priorsOf, withPriors } from "../../reports/statistics/prior.js";
import { withTimes } from "../../reports/statistics/timing.js";
import type { Step } from "../measure/step.js";

/** The cells of a run as they grow, in the order of its steps. Every new sample may move the intervals of all of them. */
export class Tally {
  private readonly places: Cell[][];
  private priors = priorsOf([]);
  private samples = 0;

  constructor(
    private readonly steps: readonly Step[],
    private readonly clockMs: number,
  ) {
    this.places = steps.map(() => []);
  }

  get cells(): Cell[] {
    return this.places.flat();
  }

  readonly priorOf = (cell: Cell): Prior => this.priors(cell);

  set(step: Step, cells: readonly Cell[]): void {
    const own = this.steps.indexOf(step);
    this.places[own] = [...cells];
    const samples = this.cells.reduce((count, cell) => count + cell.samples.length, 0);
    const hasNewSamples = samples !== this.samples;
    this.samples = samples;
    if (hasNewSamples) this.priors = priorsOf(this.places);
    for (const index of hasNewSamples ? this.steps.keys() : [own]) {
      const { phases } = this.steps[index].workload.info;
      this.places[index] = withTimes(withPriors(this.places[index], this.priors), phases, this.clockMs);
    }
  }
}
