import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { findToolchain } from "../../dist/harness/lanes/built-in.js";
import { buildCpp, counting } from "../../dist/harness/lanes/cpp/build.js";
import { cpp } from "../../dist/harness/lanes/cpp/lane.js";
import { json, newFolder, ownbench, root } from "./command.js";
import { testThreadedTwins } from "./twins.js";

describe("the C++ lane under the thread sanitizer", () => {
  let file;
  beforeAll(async () => {
    const types = { unique: "Unique", "refcount-atomic": "RefcountAtomic", clone: "Clone", arena: "Arena" };
    const policies = Object.entries(types).map(([name, type]) => ({
      name,
      header: join(root, `lanes/cpp/strategies/${name}.hpp`),
      type: `ownbench::${type}`,
    }));
    ({ file } = await buildCpp(
      await findToolchain(cpp),
      counting({ policies, units: [], flags: ["-O0", "-fsanitize=thread"] }),
    ));
  });
  testThreadedTwins(() => file);
});

test.runIf(availableParallelism() > 1)(
  "naming the workloads adds both lanes, and each says why a plain count cannot run",
  async () => {
    const cwd = newFolder();
    const flags = [
      "--no-timing",
      "-s",
      "unique,refcount",
      "-w",
      "shared-reads,hand-off",
      "--size",
      "20000",
      "--out",
      ".",
    ];
    const { cells } = await json(["run", ...flags], { cwd });
    const said = cells.map(({ strategy, detail, form }) => `${strategy}: ${detail ?? form}`);
    const rowsWith = (owned, counted) => [
      ...["unique", "refcount"].map((name) => `${name}: JavaScript's threads share no objects`),
      ...[
        `unique@cpp: ${owned}`,
        expect.stringMatching(/^refcount@cpp: its counts are not atomic/),
        `refcount-atomic@cpp: ${counted}`,
      ],
      ...[
        `unique@rust: ${owned}`,
        expect.stringMatching(/refuses it: `Rc<i32>` cannot be sent between threads safely$/),
      ],
      `refcount-atomic@rust: ${counted}`,
    ];
    expect(said).toEqual([...rowsWith("borrowed", "a count for each request"), ...rowsWith("moved", "shared")]);
    for (const { memory } of cells.filter(({ status }) => status === "ok")) {
      expect(memory).toMatchObject({ leakedBytes: 0, grows: false });
      expect(memory.footprintBytes).toBeGreaterThanOrEqual(memory.peakBytes);
    }
    const { choices } = await json(["choose", ".", "--language", "rust"], { cwd });
    expect(choices.map(({ kind, strategy, condition }) => [kind, strategy, condition])).toEqual([
      ["Threads share data", "unique@rust", "the owner outlives the threads"],
      ["Threads hand over nodes", "unique@rust", null],
    ]);
  },
);

describe("a user's policy that is fit for threads", () => {
  const SCAFFOLD = readFileSync(join(root, "docs/examples/new-policy.hpp"), "utf8");
  const check = (text) => {
    const cwd = newFolder();
    writeFileSync(join(cwd, "mine.hpp"), text);
    return ownbench(["check", "-s", "./mine.hpp", "-w", "shared-reads,hand-off"], { cwd, env: { CXXFLAGS: "-O0" } });
  };
  const FIT = SCAFFOLD.replace("fitForThreads = false", "fitForThreads = true");

  test("passes under the thread sanitizer", async () => {
    const { status, stdout } = await check(FIT);
    expect([status, stdout.match(/^ok .*with 2 threads and no data race/gm)?.length]).toEqual([0, 2]);
  });

  test("fails at the line of its data race", async () => {
    const text = FIT.replace("    delete node;\n", "    static long freed;\n    freed++;\n$&");
    const line = text.split("\n").indexOf("    freed++;") + 1;
    const { status, stdout } = await check(text);
    expect([status, stdout]).toEqual([1, expect.stringContaining(`mine.hpp:${line}: data race`)]);
  });

  test("is not called checked if it does not say that it is", async () => {
    const { stdout } = await check(SCAFFOLD);
    expect([stdout.match(/not checked: it does not declare fitForThreads/g)?.length, /^ok/m.test(stdout)]).toEqual([
      2,
      false,
    ]);
  });
});
