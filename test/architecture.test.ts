import { readdirSync, readFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { expect, test } from "vitest";
import { root } from "./harness/command.js";

test.each([
  ["strategies", []],
  ["workloads", ["strategies"]],
  ["reports", []],
])("%s imports from no other folder than %j", (folder, allowed) => {
  const files = readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name));
  const reached = files
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) =>
        resolve(file, "..", path),
      ),
    )
    .map((target) => relative(root, target).split(sep)[0]);
  expect(new Set(reached)).toEqual(new Set([folder, ...allowed]));
});
