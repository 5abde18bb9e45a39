import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTrace } from "../../../harness/inputs/traces/read.js";
import mtrace from "../../../harness/inputs/traces/readers/mtrace.js";
import { FREE } from "../../../workloads/data/trace.js";
import { readFile as read, unpack } from "./reading.js";

const lines = (text) => `${text.replaceAll("; ", "\n")}\n`;

// One program: 16 bytes, 0 bytes, the first grown to 48, the second freed, 8 bytes that are never freed, the first freed.
const PROGRAM = {
  heaptrack: lines("v 10400 3; X ./p; a 10 1; + 0; a 0 1; + 1; - 0; a 30 2; + 2; c 5; - 1; a 8 3; + 3; - 2"),
  "heaptrack --raw": lines("v 10400 3; x 3 ./p; + 10 1 a0; + 0 1 b0; - a0; + 30 2 c0; - b0; + 8 3 a0; - c0"),
  mtrace: lines(
    "= Start; @ ./p:[0x1] + 0xa0 0x10; @ ./my p:(f+1)[0x2] + 0xb0 0; < 0xa0; > 0xc0 0x30; - 0xb0; + 0xa0 0x8; - 0xc0; = End",
  ),
  rep: lines("100; 3; 6; 1; a 0 16; a 1 0; r 0 48; f 1; a 2 8; f 0"),
};
const FIGURES = { allocations: 4, peakBytes: 56, totalBytes: 72, leakedBytes: 8, leakedBlocks: 1 };

describe.each(Object.entries(PROGRAM))("a trace from %s", (tool, text) => {
  test("has the program's sizes in its order, however it is packed, cut into pieces or its lines end", async () => {
    for (const content of [
      text,
      tool.endsWith("raw") ? text : text.trimEnd(),
      gzipSync(text),
      `\ufeff${text.replaceAll("\n", "\r\n")}`,
    ]) {
      for (const pieceBytes of [3, 1000]) {
        const { trace, reading } = await read(content, pieceBytes);
        expect(reading).toMatchObject({ format: tool.split(" ")[0], ...FIGURES });
        expect([...trace.bytes]).toEqual([16, 0, FREE, 48, FREE, 8, FREE]);
      }
    }
  });

  test("names a line that the format does not have", async () => {
    const spoilt = text.split("\n").toSpliced(5, 0, "? what").join("\n");
    await expect(read(spoilt)).rejects.toThrow(/line 6: "\? what" is no line/);
  });

  test("that is cut or mutated gets a result or a refusal", () =>
    fc.assert(
      fc.asyncProperty(
        fc.nat(text.length),
        fc.nat(9),
        fc.constantFrom("", "\n", "-", "f", " 9"),
        async (at, gone, put) => {
          const outcome = await read(text.slice(0, at) + put + text.slice(at + gone)).catch((error) => error);
          if (outcome instanceof Error) expect(outcome.name).toBe("InputError");
          else if (outcome.trace) expect(outcome.reading.leakedBytes).toBeLessThanOrEqual(outcome.reading.peakBytes);
        },
      ),
      { seed: 26, numRuns: 300 },
    ));
});

test.each([
  ["v 10400 3\nX p\na 10 1\n+ 0\n- 0\n- 0\n", /never allocated: 1/, 0],
  ["= Start\n+ 0xa0 0x10\n- 0xb0\n", /never allocated: 1/, 16],
  ["= Start\n+ 0xa0 0x10\n+ 0xb0 0x1", /Skipped line 3.*cut off/, 16],
  ["= Start\n+ 0xa0 0x10\n! 0xa0 0xffff\n+ (nil) 0xffff\n", /allocations that failed: 2/, 16],
  ["1\n2\n3\n1\na 0 8\na 1 24\nf 0\nf 1\n", /past the count in its header.*: 1/, 24],
  ["1\n2\n3\n1\na 0 8\na 1 \nf 0\n", /without a size.*: 1/, 8],
  ["= Start\n@ ./p:[0x1] + 0xa0 0x10\n89] + 0\n@ ./p:[0x1] + 0xb0 0x8\n", /torn.*: 1/, 24],
  ["v 10400 3\nX db select *\nfrom t\n- 1\nI 1000 9\nA\na 10 1\n+ 0\n", /attached to a running program/, 16],
  ["v 10400 3\nx 1 p\n+ 10 1 a0\n+ 8 1 a0\n", /heaptrack_interpret.*given out again: 1/, 8],
  ["1\n2\n4\n1\na 0 16\nf 1\n", /promises 4 requests.*never allocated: 1/, 16],
  ["= Start\n+ 0xa0 0x10\n+ 0xb0 0x80000000\n- 0xb0\n", /more than 1 GiB.*: 1/, 16],
])("what is skipped in %j is said", async (text, note, leakedBytes) => {
  const { reading } = await read(text);
  expect([reading.notes.join(" "), reading.leakedBytes]).toEqual([expect.stringMatching(note), leakedBytes]);
});

test("heaptrack's blocks of one size and stack are all freed, the newest first", async () => {
  const { trace, reading } = await read(lines("v 10400 3; X ./p; a 10 1; + 0; + 0; + 0; - 0; - 0; - 0"));
  expect([[...trace.slots], reading.leakedBlocks]).toEqual([[0, 1, 2, 2, 1, 0], 0]);
});

test("addresses that differ only past 32 bits are different blocks", async () => {
  const { reading } = await read(lines("= Start; + 0x7f00000000a0 0x10; + 0x5500000000a0 0x20; - 0x7f00000000a0"));
  expect(reading).toMatchObject({ peakBytes: 48, leakedBytes: 32, notes: [] });
});

test("a file that unpacks to more than the limit is stopped", async () => {
  const packed = gzipSync(`= Start\n${"+ 0xa0 0x10\n- 0xa0\n".repeat(2 ** 17)}`);
  await expect(readTrace(await unpack(packed), mtrace, 2 ** 20)).rejects.toThrow("more than the limit of 1 MiB");
});

test.each(["a,b\n1,2\n", "1\n2\n3\n4\n5\n", "v 1 2\n"])("%j is no trace", async (text) => {
  expect((await read(text).catch((error) => error)).trace).toBeUndefined();
});

test("the replay goes on after a block that is too large for it", async () => {
  const { trace, reading } = await read(lines("= Start; + 0xa0 0x8; + 0xb0 0x50000000; - 0xb0; + 0xc0 0x10; - 0xa0"));
  expect([[...trace.bytes], reading.events, reading.replayedEvents]).toEqual([[8, 16, FREE], 5, 3]);
});

test("gzip of two members is whole, and is cut off only if it is", async () => {
  const packed = Buffer.concat([gzipSync("= Start\n+ 0xa0 0x10\n"), gzipSync("+ 0xb0 0x10\n- 0xa0\n")]);
  expect((await read(packed)).reading).toMatchObject({ allocations: 2, notes: ["Unpacked with gzip."] });
  const { reading } = await read(packed.subarray(0, -5));
  expect([reading.allocations, reading.notes.join()]).toEqual([2, expect.stringContaining("cut off")]);
});

test.each([
  ["DHAT", '{ "dhatFileVersion": 2, "mode": "rust-heap", "pps": [] }'],
  ["Massif", "desc: --stacks=yes\ncmd: ./p\ntime_unit: B\n"],
  ["jemalloc", "heap_v2/1024\n  t*: 1: 8 [0: 0]\n"],
  ["gperftools", "heap profile: 1: 8 [1: 8] @ heap_v2/1\n"],
  ["pprof", "\n\x04\x08\x01\x10\x02\n\x04\x08\x03\x10\x04"],
  ["memray", "memray\0\x0b\0\0\0"],
  ["Tracy", "tZst\x10\0\0\0"],
  ["ltrace", "[pid 4] p->malloc(8) = 0x10\n"],
  ["valgrind", "==41== Memcheck\n"],
  ["the mtrace script", "\nMemory not freed:\n-----------------\n  Address Size Caller\n"],
  ["heaptrack_print", 'reading file "p.zst" - please wait, this might take some time...\n'],
])("the output of %s is refused by name, with what to do", async (tool, text) => {
  await expect(read(text)).rejects.toThrow(new RegExp(`from ${tool}.*does not read. (Record|Give)`));
});
