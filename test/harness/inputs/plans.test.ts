import { describe, expect, test } from "vitest";
import { shortName } from "../../../harness/inputs/traces/names.js";
import manual from "../../../strategies/manual.js";
import { meteredHeapFor } from "../../../strategies/memory/metered-heap.js";
import { instantiate } from "../../../strategies/strategy.js";
import { Random } from "../../../workloads/common/random.js";
import { FREE, Route } from "../../../workloads/data/trace.js";
import replayPlan from "../../../workloads/replay-plan.js";
import { recorded, serving } from "../../workloads/recorder.js";
import { readFile as read } from "./reading.js";

const planOf = async (program) => (await read(recorded(program))).reading;
const named = (sites) => sites.map((site) => site.function);
const outline = ({ arenas }) => arenas.map(({ scope, sites, resets }) => [scope, named(sites).sort(), resets]);

test.each([
  ["void ns::Parser<std::map<int, int> >::parse<char>(char const*, int) const", "ns::Parser::parse"],
  ["std::pair<int, int> const& (anonymous namespace)::find[abi:cxx11](int) [clone .isra.0]", "find"],
  ["Matrix::operator<<(int)", "Matrix::operator<<"],
  ["operator new[](unsigned long)", "operator new[]"],
  ["run(int)::{lambda(int)#1}::operator()(int) const", "run"],
  ["app::parse::_$u7b$$u7b$closure$u7d$$u7d$::h0123456789abcdef", "app::parse"],
  ["_$LT$app..Tree$LT$T$GT$$u20$as$u20$core..clone..Clone$GT$::clone::h0123456789abcdef", "app::Tree::clone"],
  ["_ZN3app5parse17h0123456789abcdefE", "app::parse"],
  ["Flag::operator bool() const", "Flag::operator bool"],
  ["_RINvCs1a2B3c_3app5indexNtNtB2_6syntax4ExprEB2_", "app::index"],
  ["_RNvNtCs1a2B3c_3app6syntax5parse", "app::syntax::parse"],
])("%s is shown as %s", (name, short) => expect(shortName(name)).toBe(short));

test("a site has its line, allocations, bytes, lifetime and leak, and a name that is not ASCII", async () => {
  const { sites } = await planOf((allocate) => {
    const free = allocate("main größe:7", 10);
    for (const bytes of [1, 2]) allocate(["main", "other:3", "std::vector<int>::push_back(int)", "xmalloc"], bytes);
    free();
  });
  expect(sites).toEqual([
    {
      function: "other",
      file: "program.c",
      line: 3,
      allocations: 2,
      bytes: 3,
      meanLifetime: null,
      leakedBlocks: 2,
      leakedBytes: 3,
    },
    {
      function: "größe",
      file: "program.c",
      line: 7,
      allocations: 1,
      bytes: 10,
      meanLifetime: 2,
      leakedBlocks: 0,
      leakedBytes: 0,
    },
  ]);
});

test("mtrace's callers are its sites", async () => {
  const { sites, notes } = (await read("= Start\n@ ./p:(grow+1c)[0x4011] + 0xa0 0x10\n@ ./p:[0x4022] + 0xb0 0x8\n"))
    .reading;
  expect([named(sites), notes.join()]).toEqual([["grow", "0x4022 in p"], expect.stringContaining("addr2line")]);
});

test("an arena is in the deepest shared function, and what allocates once does not pull it up", async () => {
  const plan = await planOf((allocate) => {
    allocate("main setUp", 50)();
    serving(allocate);
    allocate("main print", 4096);
  });
  expect(outline(plan)).toEqual([["serve", ["lex", "read"], 100]]);
  expect(plan.arenas[0]).toMatchObject({ allocations: 600, bytes: 132, leftOut: [{ function: "keep" }] });
  expect(Math.min(...plan.views[1].least[0])).toBe(0);
});

test("two stages of a program get an arena each", async () => {
  const plan = await planOf((allocate) => {
    serving(allocate, { from: "main load" });
    serving(allocate, { from: "main draw", requests: 60 });
  });
  expect(plan.arenas.map(({ scope, resets }) => [scope, resets])).toEqual([
    ["load", 100],
    ["draw", 60],
  ]);
});

test("blocks that die at once join those that last for the request, and a shared helper is split by its callers", async () => {
  const plan = await planOf((allocate) => {
    for (let request = 0; request < 50; request++) {
      const own = [1, 2, 3, 4].map(() => allocate("main serve parse text", 32));
      for (let step = 0; step < 10; step++) allocate("main serve format", 8 + step)();
      allocate("main serve keep text", 32);
      for (const free of own) free();
    }
  });
  expect(outline(plan)).toEqual([["serve", ["format", "text"], 50]]);
  expect(plan.arenas[0].allocations).toBe(50 * 14);
});

test("a tree that is built once gets no arena for the few blocks that came and went before it", async () => {
  const plan = await planOf((allocate) => {
    for (let token = 0; token < 20; token++) allocate("main parse node", 8 + token)();
    for (const free of Array.from({ length: 1000 }, () => allocate("main parse node", 32))) free();
  });
  expect(plan.arenas).toEqual([]);
});

const churning = (seed, bytesOf) => (allocate) => {
  const [random, live] = [new Random(seed), []];
  for (let step = 0; step < 5000; step++) {
    const place = random.below(100);
    live[place]?.();
    live[place] = allocate(`main site${step % 3}`, bytesOf(random));
  }
};

test.each([1, 2, 3])("random lifetimes get no arena, and a pool only for one size: seed %i", async (seed) => {
  expect(await planOf(churning(seed, (random) => random.below(99)))).toMatchObject({ arenas: [], pools: [] });
  expect(await planOf(churning(seed, () => 48))).toMatchObject({ arenas: [], pools: [{ size: 48 }, { size: 48 }] });
});

test("a trace without callers gets no arena, and pools by size", async () => {
  const { reading } = await read(`0\n1\n200\n1\n${"a 0 24\nf 0\n".repeat(100)}`);
  expect(reading).toMatchObject({ sites: [], arenas: [], pools: [{ site: null, size: 24, mostLive: 1 }] });
});

test("no block of an arena is live at a reset, and each planned replay gives the checksum with fewer allocations", async () => {
  const { trace, routes, reading } = await read(
    recorded((allocate) => {
      serving(allocate);
      churning(4, () => 48)(allocate);
    }),
  );
  expect([reading.arenas.length, routes.length]).toEqual([1, 3]);
  let live = 0;
  for (const [event, route] of routes[0]().entries()) {
    if (route === Route.EmptiedArena) expect(live).toBe(0);
    if (route !== Route.Allocator) live += trace.bytes[event] === FREE ? -1 : 1;
  }
  const allocations = [() => undefined, ...routes].map((routesOf) => {
    const [heap, params] = [meteredHeapFor(manual), { trace: { ...trace, routes: routesOf() } }];
    const checksum = replayPlan.prepare(instantiate(manual, heap, {}), params)(() => {});
    expect([checksum, heap.accounts.liveNodes]).toEqual([replayPlan.expected(params), 0]);
    return heap.accounts.allocations;
  });
  const pooled = reading.pools.map((pool) => pool.allocations - pool.mostLive);
  expect(allocations.map((each) => allocations[0] - each)).toEqual([0, 600, ...pooled]);
});

test("a buffer that grows by realloc has one life, whether or not the recorder marks that", async () => {
  const steps = Array.from({ length: 12 }, (_, step) => (32 + 16 * step).toString(16));
  const log = `= Start\n@ p:[0x1] + 0x50 0x10\n${steps.map((size) => `@ p:[0x2] < 0x50\n@ p:[0x2] > 0x50 0x${size}\n`).join("")}`;
  const unmarked = await planOf((allocate) => {
    for (let step = 1; step < 20; step++) allocate("main append", 16 * step)();
  });
  expect([(await read(log)).reading.arenas, unmarked.arenas]).toEqual([[], []]);
});

test("a vector that grows from nothing in each call is to be reserved", async () => {
  const { arenas } = await planOf((allocate) => {
    for (let call = 0; call < 20; call++) {
      let free = allocate("main row", 4);
      for (let bytes = 8; bytes < 600; bytes *= 2)
        [, free] = [free, allocate("main row", bytes)].map((each, at) => (at ? each : each()));
      free();
    }
  });
  expect(arenas).toMatchObject([{ scope: "row", isGrowth: true }]);
  expect((await planOf((allocate) => serving(allocate))).arenas[0].isGrowth).toBe(false);
});

test("the arena is not in a function whose blocks from two calls are live together, and all that escapes is named", async () => {
  const kept = ["a", "b", "c", "d", "e", "f"];
  const { arenas } = await planOf((allocate) => {
    for (let round = 0; round < 40; round++) {
      const lists = [1, 2].flatMap((line) => [1, 2, 3, 4].map(() => allocate(`main run:${line} parse`, 16)));
      allocate(`main run:3 ${kept[round % 6]}`, 8);
      for (const free of lists) free();
    }
  });
  expect([arenas[0].scope, named(arenas[0].leftOut).sort()]).toEqual(["run", kept]);
});

test("a request that allocates more than the program ever holds gets one arena", async () => {
  const plan = await planOf((allocate) => {
    for (let request = 0; request < 10; request++) {
      const list = Array.from({ length: 2000 }, () => {
        const token = allocate("main handle token", 48);
        const node = allocate("main handle push", 40);
        token();
        return node;
      });
      for (const free of list) free();
    }
  });
  expect(outline(plan)).toEqual([["handle", ["push", "token"], 10]]);
});

describe("a heaptrack file", () => {
  const PLACES = "s app\ns draw\ns draw.c\ns libQt.so.5\ns QString\ni 10 1 2 3 7\ni 20 4 5\nt 1 0\nt 2 1\n";

  test.each([
    ["of format 2 without its page size", `v 10100 2\nX ./app -v\n${PLACES}a 8 2\n+ 0\n- 0\n`],
    ["of format 0", `v 10100\nX ./app -v\nI 1000 1000\n${PLACES}+ 8 2 5000\n- 5000\n`],
  ])("%s has its command, and its sites outside a library that has no debug information", async (_, text) => {
    const { command, sites, notes } = (await read(text)).reading;
    expect([command, named(sites), notes.join().includes("raw")]).toEqual(["./app -v", ["draw"], false]);
  });

  test("with nothing in it says why that happens", async () => {
    await expect(read("\n# strings: 0\n# ips: 0\n")).rejects.toThrow(/recorded nothing.*script/);
  });
});
