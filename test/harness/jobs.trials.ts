import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { coreCount, members } from "../../harness/measure/timing/cores.js";
import { json, newFolder, ownbench } from "./command.js";

const RUN = ["run", "--quick", "-w", "treap,teardown,ring", "--size", "200"];

test.runIf(process.platform === "linux" && coreCount().most > 1)(
  "every process of a job is on that job's CPUs from its start, and the results keep their order",
  async () => {
    const cwd = newFolder();
    const source = `import { strategies } from "ownbench";
      import { appendFileSync, readFileSync } from "node:fs";
      const [, cpus] = /Cpus_allowed_list:\\s*(.*)/.exec(readFileSync("/proc/self/status", "utf8"));
      if (process.argv.at(-1).includes("bundle")) appendFileSync("cpus", cpus + "\\n");
      export default strategies.manual;`;
    writeFileSync(join(cwd, "spy.ts"), source);
    // Another test's run may hold a core, and then this one has a single job.
    let results;
    for (let tries = 0; results?.environment.jobs !== 2 && tries < 200; tries++) {
      writeFileSync(join(cwd, "cpus"), "");
      results = await json([...RUN, "-s", "./spy.ts", "--jobs", "2"], { cwd });
    }
    expect(results.environment).toMatchObject({ jobs: 2, pinned: true });
    expect(results.cells.map(({ workload }) => workload)).toEqual(["treap", "teardown", "ring"]);
    const lists = [...new Set(readFileSync(join(cwd, "cpus"), "utf8").trim().split("\n"))].map(members);
    expect([lists.length, lists[0].filter((cpu) => lists[1].includes(cpu))]).toEqual([2, []]);
  },
);

test("results record the number of jobs, and compare names a difference", async () => {
  const cwd = newFolder();
  const results = await json([...RUN, "-s", "manual", "--jobs", "1", "--out", "one"], { cwd });
  expect([results.environment.jobs, results.settings.jobs]).toEqual([1, 1]);
  const compared = async (jobs) => {
    writeFileSync(
      join(cwd, "other.json"),
      JSON.stringify({ ...results, environment: { ...results.environment, jobs } }),
    );
    return (await ownbench(["compare", "other.json", "one"], { cwd })).stdout;
  };
  expect(await compared(4)).toContain("differ in jobs: 4, now 1");
  expect(await compared(undefined)).not.toContain("jobs");
});
