import { describe, expect, test } from "vitest";
import { fastCores, fastCpuCount, rankCpus } from "../../harness/measure/timing/cores.js";
import { Cpu, claimCpus } from "../../harness/measure/timing/cpu.js";

describe("the CPU", () => {
  const each = (file, values) => (path) => (path.endsWith(file) ? values[/cpu(\d+)\//.exec(path)[1]] : undefined);
  test.each([
    ["the last of equals", "0-3", () => undefined, [3, 2, 1, 0]],
    ["only an allowed one", "0,2-3,7", () => undefined, [7, 3, 2, 0]],
    ["no Atom core", "0-5", (path) => (path.includes("cpu_atom") ? "2-5" : undefined), [1, 0]],
    ["an Atom core if there is no other", "4-5", (path) => (path.includes("cpu_atom") ? "2-5" : undefined), [5, 4]],
    ["no little core", "0-3", each("cpu_capacity", ["1024", "1024", "446", "446"]), [1, 0]],
    ["no core with a low clock", "0-2", each("cpuinfo_max_freq", ["5100000", "4900000", "3300000"]), [1, 0]],
    ["another core before a sibling", "0-3", each("thread_siblings_list", ["0-1", "0-1", "2-3", "2-3"]), [2, 0, 3, 1]],
    [
      "two cores where one has a single allowed CPU",
      "1-3",
      each("thread_siblings_list", ["0-1", "0-1", "2-3", "2-3"]),
      [2, 1, 3],
    ],
    ["none where the system does not say", "", () => undefined, []],
  ])("is %s", (_, allowed, read, expected) => expect(rankCpus(fastCores(allowed, read))).toEqual(expected));

  test("takes a thread only if it is a fast one", () => {
    const ratings = each("cpu_capacity", ["1024", "1024", ...Array(8).fill("446")]);
    expect(fastCpuCount(fastCores("0-9", ratings))).toBe(2);
  });

  test.runIf(process.platform === "linux")("are as many as a run has threads, if so many are free", async () => {
    const claim = (threads) => claimCpus(threads, [2, 1, 0], `ownbench-threads-${process.pid}`);
    const held = [await claim(2), await claim(2)];
    expect(held.map((cpus) => new Cpu(cpus.held, 2).isPinned)).toEqual([true, false]);
    for (const cpu of held) cpu.release();
  });

  test.runIf(process.platform === "linux")("is never one that another run holds", async () => {
    const claim = () => claimCpus(1, [1, 0], `ownbench-test-${process.pid}`);
    const held = [await claim(), await claim(), await claim()];
    expect(held.map((cpus) => cpus.held)).toEqual([[1], [0], []]);
    held[0].release();
    held.push(await claim());
    expect(held[3].held).toEqual([1]);
    for (const cpu of held) cpu.release();
  });
});
