import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newFolder, readJson, root } from "./command.js";

test("installed from its tarball, it scaffolds, checks, runs and reports, and its types compile", () => {
  const cwd = newFolder();
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  const ownbench = (line) => run(join(cwd, "node_modules/.bin/ownbench"), ...line.split(" "));
  execFileSync("npm", ["pack", "--silent", "--pack-destination", cwd], { cwd: root });
  const [tarball] = readdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  run("npm", "install", "--engine-strict", "--prefer-offline", `./${tarball}`);

  ownbench("new strategy mine");
  ownbench("new workload stack");
  expect(ownbench("check -s ./mine.ts")).toContain("mine keeps all");
  ownbench("run --quick -s manual,./mine.ts -w ./stack.ts --out out");
  expect(readJson(cwd, "out/results.json").cells.map((cell) => cell.status)).toEqual(["ok", "ok"]);
  ownbench("report out/results.json");
  for (const file of ["report.html", "report.md", "results.csv", "charts/overview.png"]) {
    expect(existsSync(join(cwd, "out", file)), file).toBe(true);
  }

  ownbench("run --quick --native -s manual -w teardown --size 100 --out native");
  expect(readJson(cwd, "native/results.json").cells.map(({ strategy, checksum }) => [strategy, checksum])).toEqual([
    ["manual", 4950],
    ["manual@cpp", 4950],
    ["values@cpp", 4950],
  ]);

  ownbench("new policy box");
  expect(ownbench("check -s ./box.hpp")).toMatch(/box@cpp .*all 18/);
  ownbench("run --quick -s unique@cpp,./box.hpp -w teardown --size 100 --out policy");
  expect(readJson(cwd, "policy/results.json").cells[1].time.baseline).toBe("unique@cpp");

  const installed = join(cwd, "node_modules/ownbench");
  for (const page of ["README.md", ...readdirSync(join(installed, "docs")).map((name) => `docs/${name}`)]) {
    const links = page.endsWith(".md")
      ? readFileSync(join(installed, page), "utf8").matchAll(/\]\((?!http)([^)#]+)/g)
      : [];
    for (const [, link] of links)
      expect(existsSync(join(installed, page, "..", link)), `${link} in ${page}`).toBe(true);
  }

  const shipped = ["region.ts", "semispace.ts", "new-allocator.ts"];
  const examples = ["mine.ts", "stack.ts", ...shipped];
  run("cp", ...shipped.map((name) => join(installed, "docs/examples", name)), ".");
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "preserve", "--target", "es2023"];
  expect(run(join(root, "node_modules/.bin/tsc"), ...flags, ...examples)).toBe("");
});
