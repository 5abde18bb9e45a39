import { withWorker } from "../../harness/system/processes/worker.js";

/** Gives `use` a worker that has started, and answers with what it is sent. */
export const withEcho = (use) =>
  withWorker(new URL("fixtures/echo-worker.mjs", import.meta.url), { timeoutSeconds: 60 }, async (worker) => {
    await worker.call("echo", 0);
    return use(worker);
  });
