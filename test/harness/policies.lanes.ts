import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectRefusal, json, newFolder, ownbench, root } from "./command.js";

// A user's own C++ policies. The scaffold itself is tried from the tarball.

// Nothing is timed here, and this halves the builds.
process.env.CXXFLAGS = "-O0";

const example = (name) => join(root, "docs/examples", name);
const SCAFFOLD = readFileSync(example("new-policy.hpp"), "utf8");
const COUNT = ["run", "--no-timing", "-w", "teardown", "--size", "1000", "-s", "./mine.hpp"];

function folderWith(files) {
  const cwd = newFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

const lineOf = (text, words) => text.split("\n").findIndex((line) => line.includes(words)) + 1;

test.each(["intrusive.hpp", "pmr-pool.hpp"])("%s passes check on every workload", async (name) => {
  const { status, stdout } = await ownbench(["check", "-s", example(name)]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/@cpp keeps all 1[89] rules/)]);
});

test("a double free is stopped with its line, by check and before a run measures", async () => {
  const text = SCAFFOLD.replace("    delete node;\n", "    delete node;\n    ::operator delete(node);\n");
  const cwd = folderWith({ "mine.hpp": text });
  const finding = `mine.hpp:${lineOf(text, "::operator delete")}: double-free`;
  for (const args of [["check", "-s", "./mine.hpp"], COUNT]) {
    const { status, stdout } = await ownbench(args, { cwd });
    expect([status, stdout]).toEqual([1, expect.stringContaining(finding)]);
  }
});

test("a compile error leads with the user's file and line", async () => {
  const text = SCAFFOLD.replace("return *node;", "return *nod;");
  const answer = await ownbench(COUNT, { cwd: folderWith({ "mine.hpp": text }) });
  expectRefusal(answer, new RegExp(`^error: mine.hpp:${lineOf(text, "*nod;")}: .*nod`, "m"));
});

test("aligned blocks are counted, an edit to an included header counts, and so does memory from malloc", async () => {
  const policy = SCAFFOLD.replace("  template <class T> using Own", '#include "base.hpp"\n$&').replace(
    "#include <utility>",
    "$&\n#include <cstdlib>\n#include <new>",
  );
  const base = (allocate, free) => `template <class T> struct Base {
    static void* operator new(std::size_t bytes) { return ${allocate}; }
    static void operator delete(void* node) { ${free}; }
  };\n`;
  const cwd = folderWith({
    "mine.hpp": policy,
    "base.hpp": base(
      "::operator new(bytes + 256, std::align_val_t(64))",
      "::operator delete(node, std::align_val_t(64))",
    ),
  });
  const [aligned] = (await json(COUNT, { cwd })).cells;
  expect(aligned.memory.peakBytes).toBeGreaterThan(1000 * 256);
  writeFileSync(join(cwd, "base.hpp"), base("std::malloc(bytes)", "std::free(node)"));
  const [plain] = (await json(COUNT, { cwd })).cells;
  expect(plain.memory).toMatchObject({ peakBytes: 1000 * 32, leakedBytes: 0 });
});

const failuresOf = async (text) => {
  const { status, stdout } = await ownbench(["check", "-s", "./mine.hpp"], { cwd: folderWith({ "mine.hpp": text }) });
  return { status, stdout, rules: [...stdout.matchAll(/breaks the rule "(.*)"/g)].map(([, rule]) => rule) };
};

test("a pointer whose count has 16 bits breaks the rule of many owners, and no other", async () => {
  const narrow = readFileSync(example("intrusive.hpp"), "utf8").replace(
    /template <class T> using Base = .*;/,
    `template <class T> struct Base {
      mutable unsigned short count = 0;
      unsigned use_count() const { return count; }
      friend void intrusive_ptr_add_ref(const Base* node) { node->count++; }
      friend void intrusive_ptr_release(const Base* node) { if (--node->count == 0) delete static_cast<const T*>(node); }
    };`,
  );
  expect(await failuresOf(narrow)).toMatchObject({ status: 1, rules: ["a node may have more than 65,536 owners"] });
});

test("nodes that come from malloc and never go back are a leak", async () => {
  const text = SCAFFOLD.replace("#include <utility>", "$&\n#include <cstdlib>").replace(
    "  template <class T> using Own",
    `template <class T> struct Base {
      static void* operator new(std::size_t bytes) { return std::malloc(bytes); }
      static void operator delete(void*) {}
    };\n$&`,
  );
  const [cell] = (await json(COUNT, { cwd: folderWith({ "mine.hpp": text }) })).cells;
  expect(cell.memory.leakedBytes).toBe(1000 * 32);
});

test("a move assignment that frees before it takes is found with its line, although it is safe from itself", async () => {
  const text = SCAFFOLD.replace(
    /Box& operator=\(Box other\) noexcept \{.*?\n {2}\}/s,
    `Box& operator=(Box&& other) noexcept {
    if (this == &other) return *this;
    delete node; // too soon
    node = other.leak();
    return *this;
  }`,
  );
  expect(await failuresOf(text)).toMatchObject({
    status: 1,
    rules: ["random constructions, conversions and assignments agree with a model"],
    stdout: expect.stringMatching(`freed at mine.hpp:${lineOf(text, "too soon")}, in: .*its own target's member`),
  });
});

test("--against compares a policy with its version in another folder", async () => {
  const padded = SCAFFOLD.replace(
    "  template <class T> using Own",
    "  template <class T> struct Base { char padding[64]; };\n$&",
  );
  const old = folderWith({ "mine.hpp": SCAFFOLD });
  const { status, stdout } = await ownbench([...COUNT, "--against", old], { cwd: folderWith({ "mine.hpp": padded }) });
  expect([status, stdout]).toEqual([1, expect.stringContaining("REGRESSION: peak up 64,000 B")]);
});

test("a conversion to a base that does not move the address is found", async () => {
  const text = SCAFFOLD.replace(
    /(Derived>.*node\()other\.leak\(\)/,
    "$1static_cast<T*>(static_cast<void*>(other.leak()))",
  );
  expect((await failuresOf(text)).rules).toEqual([
    "random constructions, conversions and assignments agree with a model",
  ]);
});
