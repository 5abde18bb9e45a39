import { collectAndFinalize, type Marks, takeEventLoopTurns } from "../event-loop.js";
import { ownTime, usage } from "./stopwatch.js";

function* idle(turns: number): Generator<void, number> {
  for (let done = 0; done < turns; done++) yield;
  return 0;
}

/**
 * What so many turns of the event loop and full collections take when they find nothing to do. That is the harness's
 * cost and Node's, and so is taken off a cell's time. It is measured beside each batch, since the machine's speed drifts.
 * @param marks The same as the cell's turns had.
 */
export async function idleMs(turns: number, collections: number, marks: Marks): Promise<number> {
  const [before, start] = [usage(), performance.now()];
  await takeEventLoopTurns(idle(turns), marks);
  for (let done = 0; done < collections; done++) await collectAndFinalize();
  return ownTime(performance.now() - start, 0, before, usage());
}
