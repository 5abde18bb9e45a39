import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { Resvg } from "@resvg/resvg-js";
import { describe, expect, test, vi } from "vitest";
import { readBounded } from "../../harness/system/files/read.js";
import { resultsText } from "../../harness/system/files/results-file.js";
import { ResultsFolder } from "../../harness/system/files/results-folder.js";
import { jsonText } from "../../reports/export/json.js";
import { awkward, one, synthetic } from "../reports/synthetic.js";
import { expectRefusal, fixture, json, newFolder, ownbench, readJson, root, start } from "./command.js";

const SMALL = ["run", "--quick", "-w", "teardown", "--size", "200"];

/** A folder with a subfolder for each of these results. */
function holding(runs) {
  const cwd = newFolder();
  for (const [name, results] of Object.entries(runs)) {
    mkdirSync(join(cwd, name), { recursive: true });
    writeFileSync(join(cwd, name, "results.json"), jsonText(results));
  }
  return cwd;
}

const [A, B] = [one({ a: {} }), synthetic([["v", 1, { a: { peak: 5 } }]])];

describe("results are never lost", () => {
  test.each(["report a --out b", "merge a --out b", "report a b --out site"])("to %s", async (line) => {
    const cwd = holding({ a: A, b: B, "site/run-1": one({ c: {} }) });
    expectRefusal(await ownbench(line.split(" "), { cwd }), /results.json holds other results, which would be lost/);
    expect(readdirSync(join(cwd, "b"))).toEqual(["results.json"]);
    expect([readJson(cwd, "b/results.json"), readJson(cwd, "site/run-1/results.json").strategies[0].name]).toEqual([
      B,
      "c",
    ]);
  });

  test("but a report may replace the copy that an earlier report left, and a merge what it was made from", async () => {
    const cwd = holding({ a: A, b: B });
    for (const run of ["a", "b"]) await ownbench(["report", run, "--out", "public", "--formats", "csv"], { cwd });
    expect(readJson(cwd, "public/results.json")).toEqual(B);
    expect((await json(["merge", "a", "b", "--out", "a"], { cwd })).cells).toHaveLength(2);
    expectRefusal(await ownbench(["report", "b", "--out", "a"], { cwd }), /would be lost/);
  });

  test("to a stress run that overlaps a run", async () => {
    const cwd = newFolder();
    const stress = start(["stress", "-s", "manual", "--duration", "4", "--out", "x"], { cwd });
    await vi.waitUntil(() => stress.output.stderr.includes("[1/1]"), { timeout: 60_000 });
    await Promise.all([json([...SMALL, "-s", "arena", "--out", "x"], { cwd }), stress.done]);
    const { cells, mistakes } = readJson(cwd, "x/results.json");
    expect([cells.length, mistakes.length]).toEqual([1, 17]);
  });

  test("whichever of the two saves last", () => {
    const path = newFolder();
    const [run, stress] = ["run", "stress"].map((part) => new ResultsFolder(path, part, expect.unreachable));
    const findings = { ...awkward(), cells: [], workloads: [], settings: { ...A.settings, workloads: [] } };
    for (const [folder, results] of [
      [stress, findings],
      [run, A],
      [stress, findings],
      [run, B],
    ])
      folder.save(results);
    expect(readJson(path, "results.json")).toMatchObject({ cells: B.cells, mistakes: findings.mistakes });
  });

  test("to a second run with the same --out", () => {
    const [path, moves] = [newFolder(), []];
    const [first, second] = [0, 1].map(() => new ResultsFolder(path, "run", (message) => moves.push(message)));
    first.save(A);
    second.save(B);
    expect([readJson(first.path, "results.json"), readJson(second.path, "results.json")]).toEqual([A, B]);
    expect(moves).toEqual([expect.stringContaining("another run is saving there")]);
  });

  test("to figures that would not open again", () => {
    expect(() => resultsText(one({ a: { leak: -1 } }))).toThrow(/would not open.*leaked/);
  });
});

describe("two experiments are never mixed", () => {
  /** A finished run, made to look interrupted. */
  async function interrupted(flags, cwd) {
    const results = await json([...flags, "--out", "out"], { cwd });
    const { workload, size } = results.cells[0];
    writeFileSync(join(cwd, "out/results.json"), jsonText({ ...results, pending: [{ workload, size }] }));
  }

  test("by resuming with a module that was edited or renamed", async () => {
    const cwd = newFolder();
    await ownbench(["new", "strategy", "base"], { cwd });
    const top = (name) =>
      writeFileSync(join(cwd, "top.ts"), `import base from "./base.js"; export default { ...base, name: "${name}" };`);
    top("mine");
    await interrupted([...SMALL, "-s", "./top.ts"], cwd);
    const saved = readFileSync(join(cwd, "out/results.json"), "utf8");
    const resume = () => ownbench(["run", "--resume", "out"], { cwd });
    top("renamed");
    expectRefusal(await resume(), /top.ts has changed since the run began/);
    top("mine");
    appendFileSync(join(cwd, "base.ts"), "export const edit = 1;\n");
    expectRefusal(await resume(), /top.ts has changed/);
    expect(readFileSync(join(cwd, "out/results.json"), "utf8")).toBe(saved);
  });

  test("by resuming with other options for the input", async () => {
    const cwd = newFolder();
    writeFileSync(join(cwd, "edges.csv"), "from,to\na,b\na,c\n");
    await interrupted(["run", "--quick", "-s", "manual", "-w", "cyclic-graph", "--input", "edges.csv"], cwd);
    expectRefusal(
      await ownbench(["run", "--resume", "out", "--source", "to", "--target", "from"], { cwd }),
      /differs in --source, --target/,
    );
  });

  test("by merging, or by adding findings to a run", async () => {
    const version = (results, sha256) => ({ ...results, strategies: [{ name: "a", summary: "", sha256 }] });
    const cwd = holding({ a: version(A, "1"), b: version(B, "2") });
    expectRefusal(await ownbench(["merge", "a", "b"], { cwd }), /a is not the same code in all of them/);
    const folder = new ResultsFolder(join(cwd, "a"), "stress", () => {});
    folder.save({ ...version(A, "2"), cells: [], workloads: [], stress: awkward().stress });
    expect(readJson(cwd, "a/results.json").stress).toBeUndefined();
    expect(readJson(folder.path, "results.json").stress).toBeDefined();
  });
});

describe("on a troubled disk", () => {
  const troubled = (env) => ({ NODE_OPTIONS: `--require ${JSON.stringify(fixture("troubled-disk.cjs"))}`, ...env });

  test("a full one keeps the old file, and leaves no other", async () => {
    const cwd = holding({ out: A });
    const { status, stderr } = await ownbench([...SMALL, "--out", "out"], {
      cwd,
      env: troubled({ FULL: "results.json" }),
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: cannot write.*the disk is full\n$/)]);
    expect([readdirSync(join(cwd, "out")), readJson(cwd, "out/results.json")]).toEqual([["results.json"], A]);
  });

  test.each([
    [["-s", fixture("failing.ts")]],
    [["-s", "manual", "-w", "cyclic-graph", "--input", join(root, "docs/examples/widgets.csv")]],
    [["-s", "manual"]],
  ])("a full temporary folder is named, with %j", async (flags) => {
    expectRefusal(
      await ownbench([...SMALL, ...flags], { env: troubled({ FULL: "ownbench-" }) }),
      /temporary folder.*the disk is full/,
    );
  });

  test("a file that a scanner holds is waited for", async () => {
    const cwd = holding({ a: A });
    const { status } = await ownbench(["report", "a", "--formats", "csv"], { cwd, env: troubled({ BUSY: "3" }) });
    expect([status, readdirSync(join(cwd, "a"))]).toEqual([0, ["results.csv", "results.json"]]);
  });

  test.runIf(existsSync("/dev/full"))("output that cannot be written is not taken for a regression", () => {
    const { status, stderr } = spawnSync(
      process.execPath,
      [join(root, "dist/harness/cli/main.js"), "compare", "a", "a"],
      {
        cwd: holding({ a: A }),
        stdio: ["ignore", openSync("/dev/full", "w"), "pipe"],
        encoding: "utf8",
      },
    );
    expect([status, stderr]).toEqual([2, "error: cannot write the output: the disk is full\n"]);
  });
});

test.runIf(existsSync("/dev/zero"))("a device is read up to the limit and no further", async () => {
  expect(() => readBounded("/dev/zero", 3 * 2 ** 20)).toThrow(/goes on past the limit of 3.00 MiB/);
  expectRefusal(await ownbench(["inspect", "/dev/zero"]), /goes on past the limit of 500 MiB/);
});

test("a snapshot that is too large is refused by its header, before it is parsed", async () => {
  const path = join(newFolder(), "huge.heapsnapshot");
  writeFileSync(path, '{"snapshot":{"meta":{"node_fields":[]},"node_count":20000000,"edge_count":1},"nodes":[not JSON');
  expectRefusal(await ownbench(["inspect", path]), /more than the limit of 16,000,000 nodes/);
});

test("what a module throws loses its folders, in the results and the report", async () => {
  const folder = newFolder();
  cpSync(fixture("failing.ts"), join(folder, "failing.ts"));
  const source = readFileSync(join(folder, "failing.ts"), "utf8");
  writeFileSync(
    join(folder, "failing.ts"),
    source.replace("/secret.ts", ` and ${folder.replaceAll("\\", "\\\\")}/secret.ts`),
  );
  const { cwd } = await ownbench(["stress", "-s", `${join(folder, "failing.ts")}:fault=3`, "--out", "out"], {
    report: true,
  });
  for (const file of ["results.json", "report.html"]) {
    const text = readFileSync(join(cwd, "out", file), "utf8");
    expect([text.includes("failed in . and secret.ts"), text.includes("ownbench test-")]).toEqual([true, false]);
  }
});

test("a PNG chart has its text on a machine with no fonts", async () => {
  const cwd = holding({ a: one({ a: {}, b: {} }) });
  writeFileSync(join(cwd, "fonts.conf"), "<fontconfig></fontconfig>");
  await ownbench(["report", "a", "--formats", "png"], { cwd, env: { FONTCONFIG_FILE: join(cwd, "fonts.conf") } });
  const png = readFileSync(join(cwd, "a/charts/overview.png"));
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const image = `<image width="${width}" height="${height}" href="data:image/png;base64,${png.toString("base64")}"/>`;
  const { pixels } = new Resvg(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${image}</svg>`,
  ).render();
  // The overview's boxes are pale, so only letters are this dark.
  expect(pixels.filter((value, index) => index % 4 === 1 && value < 80).length).toBeGreaterThan(300);
});
