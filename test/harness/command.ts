import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const fixture = (name) => join(root, "test/harness/fixtures", name);
/** A strategy that fails in one of the fixture's ways. */
export const failing = (fault) => `${fixture("failing.ts")}:fault=${fault}`;
/** The arguments of a run that is over in a moment. */
export const SMALL = ["run", "--quick", "-w", "teardown", "--size", "2000"];

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export function newFolder() {
  folders.push(mkdtempSync(join(tmpdir(), "ownbench test-")));
  return folders.at(-1);
}

/** Starts the built command. `done` has its status and output. The mistakes and the report are left out, unless wanted. */
export function start(given, { cwd = newFolder(), env = {}, mistakes = false, report = false } = {}) {
  const args = [...given];
  if (given[0] === "run" && !mistakes) args.push("--no-mistakes");
  if (["run", "stress"].includes(given[0]) && !report) args.push("--no-report");
  const child = spawn(process.execPath, [join(root, "dist/harness/cli/main.js"), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  return { child, output, done: once(child, "close").then(([status]) => ({ status, cwd, ...output })) };
}

export const ownbench = (args, options) => start(args, options).done;

export async function json(args, options) {
  const { status, stdout, stderr } = await ownbench([...args, "--json"], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

export function expectRefusal({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
}
