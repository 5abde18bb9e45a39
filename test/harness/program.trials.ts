import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectRefusal, fixture, json, newFolder, ownbench } from "./command.js";

const RUN = ["run", "--size", "100", "--program", fixture("lane.mjs")];

// Windows cannot start a script by its first line.
describe.skipIf(process.platform === "win32")("a program", () => {
  test("gets the pairing, a baseline of its own and an interval, and lacks the workloads that it lacks", async () => {
    const { cells, environment, settings } = await json([
      ...RUN,
      "-s",
      "manual,sound@toy,slow@toy",
      "-w",
      "teardown,ring",
    ]);
    const [ours, sound, slow] = cells;
    expect(slow.time).toMatchObject({ baseline: "sound@toy", verdict: "slower", confidence: 0.95, phases: [] });
    expect(slow.time.ratio).toBeCloseTo(3, 1);
    expect(sound.time.phases.map(({ medianMs }) => medianMs)).toEqual([0.5, 0.5, 1]);
    const sets = ({ samples }) => samples.slice(0, 3).map(({ set }) => set);
    expect(sets(slow)).toEqual(sets(ours));
    expect(cells.slice(3).map(({ status }) => status)).toEqual(["ok", "unsupported", "unsupported"]);
    expect(environment.lanes).toEqual([{ name: "toy", title: "A toy", about: { compiler: "none" } }]);
    expect(settings.programs).toEqual(["./lane.mjs"]);
  });

  test("that hangs, dies or prints nonsense gets a status and a message, and the run goes on", async () => {
    const { status, stdout, cwd } = await ownbench([
      ...RUN,
      "--quick",
      "-s",
      "manual",
      "-w",
      "teardown",
      "--timeout",
      "4",
      "--json",
    ]);
    const cells = Object.fromEntries(
      JSON.parse(stdout).cells.map((cell) => [cell.strategy, `${cell.status}: ${cell.detail ?? ""}`]),
    );
    expect(cells).toEqual({
      manual: "ok: ",
      "sound@toy": "ok: ",
      "slow@toy": "ok: ",
      "seconds@toy": expect.stringMatching(/^error: the times .* times as short as the wall clock's.*milliseconds/),
      "microseconds@toy": expect.stringMatching(/^error: the times .* times as long as the wall clock's/),
      "wrong@toy": "wrong-result: checksum 7, but the model gives 4950",
      "hangs@toy": "timeout: no answer within 4 s",
      "dies@toy": "error: the program ended with status 101: panicked at .",
      "babbles@toy": expect.stringMatching(
        /^error: the program said ".*hello", where the protocol has "ran ITERATIONS/,
      ),
      "negative@toy": expect.stringMatching(/^error: the program said "ran 1 -1 4950", but TOTAL_MS must be/),
      "repeats@toy": expect.stringContaining("one answer to each command"),
      "floods@toy": expect.stringMatching(/^error: the program said "x{60}…"/),
      "overflows@toy": "stack-overflow: too deep",
    });
    expect([status, stdout.includes(cwd)]).toEqual([1, false]);
  });

  test("whose strategy joins only one workload runs on no other, even if that one is not in the run", async () => {
    const env = { JOINS: "joins slow treap" };
    const { cells } = await json([...RUN, "--no-timing", "-s", "manual", "-w", "teardown"], { env });
    const names = cells.map(({ strategy }) => strategy);
    expect([names.includes("sound@toy"), names.includes("slow@toy")]).toEqual([true, false]);
  });

  test.each([
    ["exit 3", /cannot be a lane: error: the program ended with status 3/],
    ["exec sleep 60", /timeout: no answer within 1 s/],
    ["exec yes", /said "y", where the protocol has "ownbench 1"/],
    ["echo ownbench 1; exec yes", /"ready", long before/],
    ["echo ownbench 2; cat", /speaks protocol 2/],
    ["printf 'ownbench 1\\nlane x\\nready\\n'; cat", /must name a strategy and a workload/],
  ])("that greets with `%s` is refused", async (script, message) => {
    const path = join(newFolder(), "program");
    writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    expectRefusal(await ownbench(["run", "--program", path, "--timeout", "1"]), message);
  });

  test("in C++ needs a compiler, and --native says what to install", async () => {
    expectRefusal(
      await ownbench(["run", "--native"], { env: { PATH: newFolder(), CXX: "" } }),
      /needs a C\+\+17 compiler.*apt install g\+\+/,
    );
  });
});
