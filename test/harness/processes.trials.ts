import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { failing, fixture, json, newFolder, ownbench, root, start } from "./command.js";

const SMALL = ["run", "--quick", "-w", "teardown", "--size", "200"];
const pidIn = (file) => vi.waitUntil(() => existsSync(file) && Number(readFileSync(file, "utf8")), { timeout: 60_000 });

/** A process that has ended may stay listed, in a container with nobody to collect it. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== "linux" || !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

// These need signals. platform.test.ts has what Windows can do.
describe.skipIf(process.platform === "win32")("a worker", () => {
  const victim = (CALL, SIGNAL) => ({ CALL, SIGNAL, PID_FILE: join(newFolder(), "pid") });

  test.each(["describe-worker", "sanitizer", "census", "warmUp", "slice"])(
    "that is killed in %s is tried again",
    async (call) => {
      const env = victim(call, "SIGKILL");
      const { cells } = await json([...SMALL, "-s", `${fixture("killed-once.ts")},arena`], { env });
      expect(existsSync(env.PID_FILE)).toBe(true);
      expect(cells.map(({ status, time }) => [status, time.baseline])).toEqual(Array(2).fill(["ok", "victim"]));
    },
  );

  test("that is killed in check is tried again", async () => {
    const { status } = await start(["check", "-s", fixture("killed-once.ts")], { env: victim("rule", "SIGTERM") }).done;
    expect(status).toBe(0);
  });

  test.each(["census", "slice"])(
    "that is suspended in %s with its run, past --timeout, is waited for",
    async (call) => {
      const env = victim(call, "SIGSTOP");
      const { child, done } = start([...SMALL, "-s", fixture("killed-once.ts"), "--timeout", "4", "--json"], { env });
      const pid = await pidIn(env.PID_FILE);
      child.kill("SIGSTOP");
      await sleep(4500);
      child.kill("SIGCONT");
      process.kill(pid, "SIGCONT");
      expect(JSON.parse((await done).stdout).cells[0].status).toBe("ok");
    },
  );

  const HANGS = `${fixture("failing.ts")}:fault=1`;
  const command = (strategy) => (env) => start([...SMALL, "-s", strategy()], { env }).child;
  const hangsLoading = () => {
    const file = join(newFolder(), "loads.ts");
    writeFileSync(
      file,
      'import fs from "node:fs"; fs.writeFileSync(process.env.PID_FILE, String(process.pid)); for (;;);',
    );
    return file;
  };
  const script = (env) => {
    const library = JSON.stringify(pathToFileURL(join(root, "dist/harness/index.js")).href);
    const source = `import { run } from ${library}; await run({ strategies: [${JSON.stringify(HANGS)}], workloads: ["teardown"] });`;
    return spawn(process.execPath, ["--input-type=module", "-e", source], { env: { ...process.env, ...env } });
  };

  test.each([
    ["SIGKILL", "a run", command(() => HANGS)],
    ["SIGQUIT", "a run", command(() => HANGS)],
    ["SIGINT", "a run that is loading a module", command(hangsLoading)],
    ["SIGINT", "a script", script],
  ])("in an endless loop does not outlive %s to %s, and nor do the temporary files", async (signal, _, launch) => {
    const env = { PID_FILE: join(newFolder(), "pid"), TMPDIR: newFolder() };
    const parent = launch(env);
    const pid = await pidIn(env.PID_FILE);
    parent.kill(signal);
    await expect.poll(() => [isRunning(pid), readdirSync(env.TMPDIR)], { timeout: 5000 }).toEqual([false, []]);
  });
});

test("each way of failing gets its status, and the run goes on", async () => {
  const strategies = ["unique-recursive", ...[0, 1, 2, 3, 4, 5].map(failing), "arena"].join();
  const flags = ["--quick", "--timeout", "6", "--heap-limit", "16MiB", "--json"];
  const { status, stdout, cwd } = await ownbench(["run", "-w", "teardown", "-s", strategies, ...flags]);
  const { cells } = JSON.parse(stdout);
  expect(cells.map((cell) => cell.status)).toEqual([
    "stack-overflow",
    "wrong-result",
    "timeout",
    "error",
    "error",
    "out-of-memory",
    "error",
    "ok",
  ]);
  expect(cells.map((cell) => cell.time?.verdict)).toEqual([...Array(7), "baseline"]);
  expect(cells[3].detail).toContain(process.platform === "win32" ? "status 1" : "SIGKILL");
  expect(cells[4].detail).toContain("failed in secret.ts");
  expect(cells[6].detail).toContain("worn out");
  for (const secret of [cwd, root, "\x1b"]) expect(stdout).not.toContain(secret);
  expect(status).toBe(1);
});
