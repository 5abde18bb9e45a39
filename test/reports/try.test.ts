import { expect, test } from "vitest";
import { scopeLineFrom } from "../../harness/try/hook.js";
import { adviceText } from "../../reports/try/words.js";

const timed = (ratio, verdict, reach = 0.02) => ({ ratio, low: ratio - reach, high: ratio + reach, verdict });
const malloc = (figures) => ({ name: "mimalloc", kind: "malloc", library: "/lib/mi.so", escapes: [], ...figures });
const arena = (figures, againstMalloc) => ({
  ...{ kind: "arena", scope: "render", file: "site.rs", line: 88, language: "rust", againstMalloc, ...figures },
  escapes: [{ function: "log", file: "site.rs", line: 7 }],
});
const advice = (...variants) =>
  adviceText({ variants: [{ kind: "baseline", ...timed(1, "baseline", 0) }, ...variants] }).join(" ");

test("the allocator comes first, and the advice ends with what to write", () => {
  const text = advice(malloc(timed(0.82, "faster")), arena(timed(0.74, "faster"), timed(0.9, "faster")));
  expect(text).toMatch(
    /^Try mimalloc first. It saves 18%.*render \(site.rs:88\) saves 26% \(24% to 28%\), and takes 10% less time than mimalloc/,
  );
  expect(text).toMatch(/bumpalo::Bump.*runs no destructors.*blocks of site.rs:7 on the heap/);
});

test("an arena that does not beat the allocator comes second, and is not ruled out", () => {
  const text = advice(malloc(timed(0.82, "faster")), arena(timed(0.8, "faster"), timed(0.98, "same")));
  expect(text).toMatch(/not clearly more\. A rewrite can save more.*only if mimalloc is not enough\. To write it/);
});

test.each([
  [1.2, /checks cost 20%.*may pay.*To write it/],
  [1.07, /^Nothing pays/],
])("an arena that does not pay is ruled out only if the library's cost, here %s, cannot be why", (cost, expected) => {
  const variants = [arena(timed(1.03, "same"), null)];
  expect(adviceText({ variants, preload: timed(cost, "slower") }).join(" ")).toMatch(expected);
});

test("if nothing pays, it gives the bound, and noise is not taken for no gain", () => {
  expect(advice(malloc(timed(0.995, "same")))).toBe("Nothing pays. None of these saves more than 3%.");
  expect(advice(malloc(timed(0.9, "unresolved", 0.2)))).toMatch(/times are noisy/);
});

const listing = (...lines) => lines.map((line) => `    ${line.split("|").join("\t")}`).join("\n");

test.each([
  ["pushes", ["1000:|41 54|push %r12", "1002:|55|push %rbp", "1003:|48 89 fd|mov %rdi,%rbp"], "6 4154554889fd 0"],
  ["a short branch", ["1000:|48 85 ff|test %rdi,%rdi", "1003:|74 1b|je 1020 <f+0x20>"], "5 4885ff0f8417000000 1 5"],
  ["a load of a global", ["1000:|8b 05 fa 0f 00 00|mov 0xffa(%rip),%eax # 2000 <x>"], "6 8b05fa0f0000 1 2"],
  ["a call", ["1000:|53|push %rbx", "1001:|e8 fa 00 00 00|call 1100 <g>"], "6 534c8d1dfeffffff4153e9f1000000 2 4 11"],
])("a function that starts with %s can be hooked", (_, lines, expected) => {
  expect(scopeLineFrom(listing(...lines), 0x1000, 9)).toBe(`scope 4096 ${expected} 9`);
});

test.each([
  ["is shorter than a jump", ["1000:|31 c0|xor %eax,%eax", "1002:|c3|ret"]],
  [
    "loops back into its first bytes",
    ["1000:|31 c0|xor %eax,%eax", "1002:|48 ff c0|inc %rax", "1005:|75 fb|jne 1002 <f+0x2>"],
  ],
  ["starts with an indirect call", ["1000:|53|push %rbx", "1001:|ff 15 00 10 00 00|call *0x1000(%rip) # 2007 <g>"]],
])("one that %s cannot", (_, lines) => {
  expect(scopeLineFrom(listing(...lines), 0x1000, 9)).toBeUndefined();
});
