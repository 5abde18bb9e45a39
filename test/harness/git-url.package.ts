import { execFileSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { newFolder, readJson, root } from "./command.js";

test("installed from a git URL, it builds itself and runs", () => {
  const [source, cwd] = [newFolder(), newFolder()];
  // A repository of the files as they are now, since the checkout may have no history.
  const isSource = (path) => !/^(node_modules|dist|results|\.git)$/.test(relative(root, path));
  cpSync(root, source, { recursive: true, filter: isSource });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.org", ...args], { cwd: source });
  git("init", "--quiet");
  git("add", ".");
  git("commit", "--quiet", "--no-verify", "--message", "all");
  writeFileSync(join(cwd, "package.json"), "{}");
  execFileSync("npm", ["install", "--prefer-offline", `git+file://${source}`], { cwd, stdio: "pipe" });
  const flags = ["run", "--quick", "-s", "manual", "-w", "teardown", "--size", "100", "--out", "out"];
  execFileSync(join(cwd, "node_modules/.bin/ownbench"), flags, { cwd, stdio: "pipe" });
  expect(readJson(cwd, "out/results.json").cells[0].checksum).toBe(4950);
});
