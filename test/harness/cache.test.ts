import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cachedBuild, inCache } from "../../dist/harness/lanes/cache.js";
import { newFolder } from "./command.js";

test("a cached build is used again, until its key changes or its file is cut short", async () => {
  process.env.XDG_CACHE_HOME = newFolder();
  let builds = 0;
  const make = async () => {
    const path = join(newFolder(), "program");
    writeFileSync(path, `build ${++builds}`);
    return path;
  };
  const built = async (key) => readFileSync(await cachedBuild("cpp", key, make), "utf8");
  expect([await built("a"), await built("a"), await built("b")]).toEqual(["build 1", "build 1", "build 2"]);
  truncateSync(inCache("cpp", "a"), 3);
  expect([await built("a"), await built("a"), await built("b")]).toEqual(["build 3", "build 3", "build 2"]);
});
