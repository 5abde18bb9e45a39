import { expect, test } from "vitest";
import { withEcho } from "./echo.js";

test("a long call and its answer pass whole, with any characters", async () => {
  const values = [["é\u2028\n\r\ud800😀".repeat(100_000)], [""], { nested: [1, null] }];
  await withEcho(async (worker) => {
    for (const value of values) expect(await worker.call("echo", value)).toEqual(value);
  });
});

test("a promise that never settles is a timeout", async () => {
  await withEcho(async (worker) => {
    await expect(worker.call("hang", undefined, 0.3)).rejects.toMatchObject({ status: "timeout" });
  });
});

test.each(["noise", "7\n", "{}\n"])("%j on the channel is the worker's failure, and no answer", async (text) => {
  await expect(withEcho((worker) => worker.call("scribble", text))).rejects.toThrow(/wrote to file descriptor 3/);
});

test("a worker ends when its parent's end of the channel closes", async () => {
  await withEcho(async (worker) => {
    worker.child.stdio[3].destroy();
    await expect(worker.wait(new Promise(() => {}))).rejects.toThrow("ended with status 0");
  });
});
