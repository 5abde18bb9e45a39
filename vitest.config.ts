import { defineConfig } from "vitest/config";

// Many tests start real processes on a busy machine. The limit only ends a hang.
const limits = { testTimeout: 600_000, hookTimeout: 600_000 };

// A compile job on another thread keeps the objects that it saw alive, and tests of finalizers need them collected.
const execArgv = ["--no-concurrent-recompilation"];

/** These are slow, or need a browser, compilers, the registry or valgrind, so each has a command of its own. */
const special = ["trials", "browser", "lanes", "package", "valgrind"];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...limits, execArgv, name: "node", include: ["test/**/*.test.ts"] } },
      ...special.map((name) => ({ test: { ...limits, name, include: [`test/**/*.${name}.ts`] } })),
    ],
  },
});
