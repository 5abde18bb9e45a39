import { formatCount } from "../../../reports/text/units.js";
import { type Borrowed, type Container, NONE, type Owned, type Shape } from "../../../strategies/container.js";
import { withDestructor } from "../../../strategies/destructor.js";
import { scopeReturning } from "../../../strategies/scope-result.js";
import { freesOnDrop, usesV8Heap } from "../../../strategies/strategy.js";
import { awaitFinalizers } from "../../measure/event-loop.js";
import { runWhole } from "../../measure/job.js";
import { growthOf, type Point, V8_NOISE_BYTES } from "../../measure/untimed/growth.js";
import { bytesOutside } from "../../measure/untimed/longer-run.js";
import { lostObjects } from "../../measure/untimed/survivors.js";
import { DOES_NOT_APPLY, demand, NOT_CHECKED } from "../demands.js";
import { HELD, HOLDER, LEFT, LINK, PAIR, pair, TREE_NODES, tree, VALUE } from "../sample-nodes.js";
import { type Subject, TestBed } from "../test-bed.js";

// The rules that memory does not pile up, whichever operation a program keeps calling.

/** A program that does one thing `STEPS` times, and leaves nothing behind. */
interface Habit {
  /** What follows "for each". */
  readonly step: string;
  run(c: Container): void;
}

const STEPS = 3000;

const TREES: Habit = {
  step: "node that is made and dropped",
  run(c) {
    for (const root of Array.from({ length: STEPS / TREE_NODES }, () => tree(c))) c.drop(root);
  },
};

/** Half of its steps are on a node that lasts, and half on ones that are new. */
function habit(step: string, type: Shape, use: (c: Container, node: Owned) => unknown): Habit {
  const make = (c: Container): Owned => (type === PAIR ? pair(c, 0) : c.create(type));
  return {
    step,
    run(c) {
      const lasting = make(c);
      for (let done = 0; done < STEPS; done += 2) {
        const fresh = make(c);
        use(c, lasting);
        use(c, fresh);
        c.drop(fresh);
      }
      c.drop(lasting);
    },
  };
}

/** Made when it is first needed, so that a strategy without destructors is tried in a process without any. */
let resource: Shape | undefined;

function habitsOf({ strategy: { capabilities }, lacks }: Subject): Habit[] {
  if (!lacks?.destructors) resource ??= withDestructor(HOLDER, { destroy() {} });
  const closes = !lacks?.destructors && resource;
  const habits = [
    TREES,
    capabilities.share !== "none" && habit("share()", PAIR, (c, node) => c.drop(c.share(node))),
    habit("copy()", PAIR, (c, node) => c.drop(c.copy(node))),
    habit("read() and write()", PAIR, (c, node) => c.write(node, VALUE, c.read(node, VALUE) + c.shapeOf(node).slots)),
    habit("link that is borrowed, emptied and filled", PAIR, (c, node) => {
      c.child(node, LEFT);
      c.peek(node, LEFT);
      c.attach(node, LEFT, c.detach(node, LEFT) || pair(c, 1));
    }),
    habit("point() and follow()", HOLDER, (c, node) => {
      c.attach(node, HELD, c.create(HOLDER));
      c.point(node, LINK, c.child(node, HELD));
      c.point(c.follow(node, LINK) as Borrowed, LINK, node);
      c.point(node, LINK, NONE);
    }),
    habit("scope()", PAIR, (c) => c.scope(() => c.drop(pair(c, 1)))),
    !lacks?.results && habit("scopeReturning()", PAIR, (c) => c.drop(scopeReturning(c, () => pair(c, 1)))),
    closes && habit("destructor", PAIR, (c) => c.drop(c.create(closes))),
    capabilities.reclaimsCycles &&
      capabilities.share === "alias" &&
      habit("cycle", PAIR, (c, node) => c.attach(node, LEFT, c.share(node))),
  ];
  return habits.filter((each): each is Habit => Boolean(each));
}

const whole = (c: Container, { run }: Habit): void =>
  void runWhole(c, () => {
    run(c);
    return 0;
  });

function settled(c: Container, habit: Habit): Promise<void> {
  whole(c, habit);
  return awaitFinalizers(c);
}

/** The bytes that a peak gains for each step, if that is known. The test is that of a run. */
async function growthIn(subject: Subject, once: (c: Container) => unknown): Promise<{ rate?: number; steps: number }> {
  const bed = TestBed.real(subject);
  const { c, heap } = bed;
  let runs = 0;
  const at = async (times: number): Promise<Point> => {
    for (; runs < times; runs++) await once(c);
    const { peakBytes } = heap.accounts;
    return { times, bytes: peakBytes, smoothBytes: peakBytes - heap.spareTableBytes };
  };
  const growth = await growthOf({ at, first: await at(1), calls: 2 * STEPS, steps: STEPS });
  bed.demandLive(0, `after ${formatCount(runs * STEPS)} steps that leave nothing behind`);
  return { rate: growth.grows === false ? 0 : growth.growthBytesPerStep, steps: runs * STEPS };
}

const growing = (rate: number, { step }: Habit): string =>
  `its memory grows by ${Number(rate.toPrecision(2))} bytes for each ${step}`;

/** From this rate on, a million steps would leave a megabyte behind. */
const MOST_BYTES_PER_STEP = 1;

async function demandNothingLost(subject: Subject, habit: Habit): Promise<void> {
  const { c, heap, capabilities } = TestBed.real(subject);
  const when = `each time that a program has gone through ${formatCount(STEPS)} of "${habit.step}"`;
  await settled(c, habit);
  const bytes = await heap.accounts.lostAtEachRun(() => settled(c, habit), STEPS);
  demand(bytes === 0, `leak: ${when}, it holds ${formatCount(bytes)} bytes more`);
  const objects = capabilities.managed ? await lostObjects(c, capabilities, (on) => settled(on, habit)) : 0;
  demand(objects === 0, `leak: ${when}, V8 has to keep ${formatCount(objects)} objects more`);
}

export async function reusesWhatItKeeps(subject: Subject): Promise<string> {
  const habits = habitsOf(subject);
  let remark: string | undefined;
  let fewestSteps = Number.POSITIVE_INFINITY;
  for (const habit of habits) {
    await demandNothingLost(subject, habit);
    const { rate, steps } = await growthIn(subject, (c) => settled(c, habit));
    if (rate === undefined)
      return `${NOT_CHECKED}: its memory still rose, ever more slowly, after ${formatCount(steps)} of "${habit.step}". To go further, use stress --operations`;
    demand(rate < MOST_BYTES_PER_STEP, `leak: ${growing(rate, habit)}`);
    if (rate > 0) remark ??= growing(rate, habit);
    fewestSteps = Math.min(fewestSteps, steps);
  }
  // That is within the contract, but a program that keeps running never settles.
  const { rate = 0 } = freesOnDrop(subject.strategy.capabilities) ? await growthIn(subject, TREES.run) : {};
  if (rate >= MOST_BYTES_PER_STEP) remark = `until settle() is called, ${growing(rate, TREES)}`;
  return `${habits.length} kinds of operation, ${formatCount(fewestSteps)} times or more${remark ? `, but ${remark}` : ""}`;
}

/** Enough for an object that is kept for each step to stand out from V8's own data. */
const UNCHARGED_RUNS = 10;

export function chargesWhatItKeeps(subject: Subject): string {
  if (usesV8Heap(subject.strategy.capabilities)) return DOES_NOT_APPLY;
  const habits = habitsOf(subject);
  for (const habit of habits) {
    const { c, heap } = TestBed.real(subject);
    const after = (runs: number): number => {
      for (let run = 0; run < runs; run++) whole(c, habit);
      return bytesOutside(heap);
    };
    const [first, second, third] = [1, 1, 2].map((factor) => after(factor * UNCHARGED_RUNS));
    const bytes = Math.ceil((third - first) / (3 * UNCHARGED_RUNS * STEPS));
    demand(
      third - first <= 2 * V8_NOISE_BYTES || third - second < second - first,
      `V8 has to keep about ${bytes} bytes for each ${habit.step}. Free it, or charge it with heap.charge`,
    );
  }
  return `${habits.length} kinds of operation, ${formatCount(4 * UNCHARGED_RUNS * STEPS)} times`;
}
