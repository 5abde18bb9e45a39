/** When a warm-up is over. Only the limit is a time, so machines of any speed end with the same code. */
export interface WarmUpRule {
  /** It ends when the compiler has had nothing to do for this many iterations. */
  readonly quietIterations: number;
  /** After this long it makes do with a shorter quiet, or gives up. */
  readonly limitMs: number;
  /** Whether the compiler stays at work afterwards, for code that the warm-up may not have met. */
  readonly keepsCompiler?: boolean;
}

/** In fewer, V8 may not yet have noticed a function that it will want to compile. */
const FEWEST_QUIET_ITERATIONS = 3;
/**
 * V8 compiles a function after some hundreds of thousands of its instructions. This many calls give them all a turn.
 */
const QUIET_CALLS = 2_000_000;
/** Enough for a function that runs once an iteration. */
const MOST_QUIET_ITERATIONS = 5000;
/** However long they take: V8 needs two to learn from, and some more to compile and to correct itself. */
const FEWEST_SLICES = 6;

/** The quiet that a cell needs, from the calls in one of its iterations. */
export function quietIterationsFor(calls: number): number {
  return Math.min(MOST_QUIET_ITERATIONS, Math.max(FEWEST_QUIET_ITERATIONS, Math.ceil(QUIET_CALLS / calls)));
}

/** Follows a warm-up, slice by slice. */
export class WarmUp {
  slices = 0;
  /** A field, since V8 would compile a getter during the warm-up, and that would pass for work on the cell. */
  isOver = false;
  private quiet = 0;
  private elapsedMs = 0;

  constructor(private readonly rule: WarmUpRule) {}

  add(iterations: number, ms: number, compilerWorked: boolean): void {
    this.slices++;
    this.elapsedMs += ms;
    this.quiet = compilerWorked ? 0 : this.quiet + iterations;
    const isLate = this.elapsedMs >= this.rule.limitMs && (this.isQuiet || this.slices >= FEWEST_SLICES);
    this.isOver = isLate || this.quiet >= this.rule.quietIterations;
  }

  get isQuiet(): boolean {
    return this.quiet > 0;
  }
}
