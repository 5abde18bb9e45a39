import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { expect, test } from "vitest";
import { root } from "./harness/command.js";

/** Every import of one source file by another, those of types included, as two paths in parts. */
const imports = ["strategies", "workloads", "harness", "reports", "bench"]
  .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((name) => [top, ...name.split(sep)]))
  .filter((file) => file.at(-1).endsWith(".ts"))
  .flatMap((file) =>
    [...readFileSync(join(root, ...file), "utf8").matchAll(/(?:from |import\(? ?)"(\.[^"]+)\.js"/g)].map(([, path]) => [
      file,
      posix.join(...file, "..", `${path}.ts`).split("/"),
    ]),
  );

test.each([
  ["strategies", []],
  ["workloads", ["strategies"]],
  ["reports", []],
  ["harness", ["strategies", "workloads", "reports"]],
])("%s imports from no other folder than %j", (folder, allowed) => {
  const reached = imports.flatMap(([from, to]) => (from[0] === folder ? to[0] : []));
  expect(new Set(reached)).toEqual(new Set([folder, ...allowed]));
});

test("each folder of the harness imports only from those below it", () => {
  const order = ["index.ts", "cli", "library", "try", "run", "check", "lanes", "measure", "inputs", "system"];
  expect(readdirSync(join(root, "harness")).sort()).toEqual(order.toSorted());
  const upwards = imports.filter(
    ([from, to]) => from[0] === "harness" && to[0] === "harness" && order.indexOf(to[1]) < order.indexOf(from[1]),
  );
  expect(upwards.map((pair) => pair.map((file) => file.join("/")).join(" -> "))).toEqual([]);
});

test("within no folder do its files and folders import each other in a circle", () => {
  const reaches = new Map();
  for (const pair of imports) {
    const fork = pair[0].findIndex((part, depth) => part !== pair[1][depth]);
    const [from, to] = pair.map((file) => file.slice(0, fork + 1).join("/"));
    reaches.set(from, (reaches.get(from) ?? new Set()).add(to));
  }
  for (const reached of reaches.values())
    for (const near of reached) for (const far of reaches.get(near) ?? []) reached.add(far);
  expect([...reaches].flatMap(([name, reached]) => (reached.has(name) ? name : []))).toEqual([]);
});
