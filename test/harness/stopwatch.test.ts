import { expect, test } from "vitest";
import { Planter } from "../../harness/measure/timing/planter.js";
import { ownTime, usageMeter } from "../../harness/measure/timing/stopwatch.js";
import { twinsOf } from "../../harness/run/calibrate.js";

test.each([
  ["what another process took is not charged", 7, 0, { cpuMs: 3, waits: 0 }, 3],
  ["nor is what was done off the clock", 7, 1, { cpuMs: 4, waits: 0 }, 3],
  ["a loss off the clock changes nothing", 3, 5, { cpuMs: 4, waits: 0 }, 3],
  ["a cell that sleeps pays for it", 7, 0, { cpuMs: 3, waits: 1 }, 7],
  ["other threads' time is not added", 3, 0, { cpuMs: 5, waits: 0 }, 3],
])("%s", (_, onClockMs, offClockMs, after, expected) => {
  expect(ownTime(onClockMs, offClockMs, { cpuMs: 0, waits: 0 }, after)).toBe(expected);
});

test.runIf(process.platform === "linux")("a wait of another thread is not the cell's, and one of its own is", () => {
  let waitsOfAll = 0;
  const meter = usageMeter(() => ({ cpuMs: 0, waits: waitsOfAll }));
  const waitsIn = (work) => {
    const before = meter.before();
    work();
    waitsOfAll += 1e6;
    return meter.after().waits - before.waits;
  };
  // The main thread may itself wait now and then, so the fewest of several tries is judged.
  expect(Math.min(...Array.from({ length: 20 }, () => waitsIn(() => {})))).toBe(0);
  expect(waitsIn(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5))).toBeGreaterThan(0);
});

test.each(twinsOf({}, 15).slice(1))("calibrate plants exactly its share as $name", ({ planted }) => {
  let clock = 0;
  const planter = new Planter(planted, () => {
    clock += 0.001;
    return clock;
  });
  const times = Array.from({ length: 201 }, () => {
    const start = clock;
    clock += 2;
    planter.spin();
    planter.learn(1, clock - start);
    return clock - start;
  }).slice(1);
  expect(times.reduce((a, b) => a + b) / 400).toBeCloseTo(1.15, 2);
  expect(times.filter((ms) => ms > 2.1)).toHaveLength(200 / planted.every);
});
