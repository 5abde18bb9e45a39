import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { TestBed } from "../../../harness/check/test-bed.js";
import { inspect } from "../../../harness/inputs/graphs/analysis/inspect.js";
import { readers } from "../../../harness/inputs/graphs/registry.js";
import { runWhole } from "../../../harness/measure/job.js";
import refcount from "../../../strategies/refcount.js";
import cyclicGraph from "../../../workloads/cyclic-graph.js";
import { read, readFile } from "./reading.js";
import { SAMPLES } from "./samples.js";

function figuresOf(content, name, options) {
  const { nodes, edges, leakedNodes } = inspect(read(content, name, options));
  return `${nodes} / ${edges} / ${leakedNodes}`;
}

function observedLeak({ graph }) {
  const { c, heap, capabilities } = TestBed.real({ strategy: refcount });
  runWhole(c, cyclicGraph.prepare(c, { size: graph.nodes, seed: 1, input: graph }, capabilities));
  return heap.accounts.liveNodes;
}

const graphml = (body, way = "directed") => `<graphml><graph edgedefault="${way}">${body}</graph></graphml>`;

test.each([
  ['{"a.js":["b.js"],"b.js":["a.js"]}', "2 / 2 / 2"],
  ['{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":"a","target":"b"},{"source":"b","target":"a"}]}', "2 / 2 / 2"],
  ['{"$id":"1","child":{"$id":"2","parent":{"$ref":"1"}}}', "2 / 2 / 2"],
  [
    '{"version":2,"type":"Inspector","nodes":[0,0,0,0,1,16,1,0,2,16,1,0],"nodeClassNames":["<root>","Object"],"edges":[0,1,0,0,1,2,0,0,2,1,0,0],"edgeTypes":["Internal"],"edgeNames":[]}',
    "3 / 3 / 2",
  ],
  ["1 2 3\n2 4\n3 1", "4 / 4 / 4"],
  ["%%MatrixMarket matrix coordinate pattern symmetric\n5 5 2\n2 1\n3 2", "5 / 4 / 3"],
  ["% sym unweighted\n% 2 3 3\n1 2\n2 3", "3 / 4 / 3"],
  ["% bip unweighted\n% 2 2 2\n1 2\n2 1", "4 / 4 / 4"],
  ["Source,Target,Type\na,b,Undirected", "2 / 2 / 2"],
  ["child,parent\nroot,\na,root", "2 / 1 / 0"],
  ["a -> b\nb -> a", "2 / 2 / 2"],
  ["digraph { a -> b [key=k]; a -> b [key=k] }", "2 / 1 / 0"],
  ["digraph { a -> b -> c [key=k]; a -> b [key=j]; b -> c [key=k]; a -> b }", "3 / 4 / 0"],
  ["3 2\n1 2\n2 3\n", "3 / 2 / 0"],
  ["4 3\n1 2 1\n2 3 1\n3 4 2\n", "4 / 3 / 0"],
  ["9 2\n1 2\n2 3\n", "4 / 3 / 0"],
  ["1 2 5\n2 1\n1 3 2\n", "3 / 3 / 3"],
  ["%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 2\n2 1", "5 / 2 / 0"],
  ["# Undirected graph: x.txt\n# FromNodeId\tToNodeId\n1\t2\n", "2 / 2 / 2"],
  ["p edge 3 1\ne 1 2\n", "3 / 2 / 2"],
  ['{"directed":false,"nodes":[{"id":0},{"id":1}],"links":[{"source":0,"target":1}]}', "2 / 2 / 2"],
  ['{"nodes":[{"id":5},{"id":0},{"id":1}],"links":[{"source":5,"target":0},{"source":0,"target":5}]}', "3 / 2 / 2"],
  ['{"nodes":[{"id":"x"},{"id":"y"}],"links":[{"source":0,"target":1},{"source":1,"target":0}]}', "2 / 2 / 2"],
  ['[{"from":9007199254740992,"to":9007199254740993}]', "2 / 1 / 0"],
  ['["a","b"]\n["b","a"]', "2 / 2 / 2"],
  [graphml('<edge source="a" target="b"/>', "undirected"), "2 / 2 / 2"],
  [graphml('<edge source="a" target="b" directed="false"/><edge source="b" target="c"/>'), "3 / 3 / 3"],
  ['<gexf><graph><edges><edge source="a" target="b"/></edges></graph></gexf>', "2 / 2 / 2"],
])("%j is %s", (content, figures) => {
  expect(figuresOf(content)).toBe(figures);
  expect(observedLeak(read(content))).toBe(inspect(read(content)).leakedNodes);
});

test.each(SAMPLES)("%s is recognised, plain or packed, and leaks what is predicted: %#", async (format, text) => {
  const { reading, graph } = (await readFile(gzipSync(text))).graph;
  expect([reading.format, reading.notes[0], graph]).toEqual([format, "Unpacked with gzip.", read(text).graph]);
  for (const content of [text, `\ufeff${text.replaceAll("\n", "\r\n")}`]) {
    expect([read(content).reading.format, figuresOf(content)]).toEqual([format, "4 / 3 / 3"]);
  }
  expect(figuresOf(text, "file", { format })).toBe("4 / 3 / 3");
  expect(observedLeak(read(text))).toBe(3);
});

test("every reader has a sample", () => {
  expect(new Set([...SAMPLES.map(([format]) => format), "json"])).toEqual(new Set(readers.map(({ name }) => name)));
});

test.each([
  ['{"colours":["red"],"sizes":["S"]}'],
  ['{"nodes":["x"],"links":[{"rel":"self","href":"/"}]}'],
  ['[{"start":1,"end":2}]'],
  ['[["a.js","b.js"],["b.js","c.js"]]'],
])("%s stays a tree, which cannot leak", (content) => {
  const { format, notes } = read(content).reading;
  expect([format, notes[0]]).toEqual(["json", expect.stringContaining("read as a document")]);
  expect(inspect(read(content)).leakedNodes).toBe(0);
});

test("--format json reads a graph as a document", () => {
  expect(figuresOf('{"a":["b"],"b":["a"]}', "x.json", { format: "json" })).toBe("5 / 4 / null");
});

test.each([
  ["3 2\n1 2\n2 3\n", /Skipped line 1, which gives the counts/],
  ["from,to,miles\na,b,3\n", /Ignored columns: "miles"/],
  ["left,right\n1,2\n", /no cycle is possible/],
  ["digraph { a -> b [dir=both] }", /whichever way dir draws it/],
  [
    '{"nodes":[{"id":"a","size":1}],"links":[{"source":"a","target":"b"}]}',
    /Ignored in nodes: "size".*only edges name, such as "b"/,
  ],
  ['{"$id":"1","a":{"$ref":"1"},"b":{"$ref":"2"}}', /name no \$id were not followed: 1/],
  [
    graphml('<node id="a"><data key="k"/><graph edgedefault="directed"/></node>'),
    /laid flat.*Ignored elements: "data"/,
  ],
])("what is ignored in %j is said", (content, note) => {
  expect(read(content).reading.notes.join(" ")).toMatch(note);
});

test.each([
  ["Id,Label\n1,a\n2,b", /no pair of columns .* names the two ends/],
  ["origin,count\nABE,853\nATL,1\n", /no pair of columns/],
  ["origin,count\n1,2\n2,1\n", /no pair of columns/],
  ["origin,flights\nABE,853\nATL,1\n", /no pair of columns/],
  ["1,ann\n2,bob\n3,cat\n", /no pair of columns/],
  ["0.5 1.5\n2.5 3.5\n", /no pair of columns/],
  ['*Vertices 2\n1 "a"\n2 "b"\n*Arcs\n1 2\n', /a Pajek network.*read_pajek/],
  ['Creator "x"\ngraph\n[\n node [ id 1 ]\n]', /it is GML.*read_gml/],
  ["graph TD\n  A --> B\n", /a Mermaid diagram/],
  ["1 a\n2 b\n#\n1 2\n", /Trivial Graph Format/],
  ["p cnf 2 1\n1 -2 0\n", /a DIMACS formula/],
  ["0 1 0\n0 0 1\n1 0 0\n", /an adjacency matrix/],
  [",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", /an adjacency matrix/],
  ["4 4\n2 3\n1 3 4\n1 2 4 4\n2\n2 3\n", /many different lengths/],
  ["a -> b : calls\nb -> a : returns\n", /may be the node "b" with a label/],
  ["<html>\n<p>a b</p>\n</html>", /XML that starts with <html>/],
  ["%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", /promises 2 edges, but it holds 1: .* cut off/],
  ["%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 4\n", /line 3: a node must be a number from 1 to 3/],
  ['{"nodes":[{},{}],"links":[{"source":1,"target":2}]}', /which is no node/],
  ['{"source":"a","target":"b"}\n{"source":"b"}', /line 2: this record has no/],
  [graphml('<edge source="a" target="b"/>').slice(0, -12), /cut off/],
  [graphml("<hyperedge/>"), /a hyperedge/],
  [`<!DOCTYPE g [<!ENTITY x SYSTEM "secret.txt">]>${graphml('<node id="&x;"/>')}`, /Only XML's own five/],
])("%j is refused with the cause", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test.each(["---\n", "\n", "# x\n", "1\n", "[", "<!--", "<?", " ", "a -> ", '"', "c\n"])(
  "20,000 times %j gets a result or a refusal",
  (piece) => {
    const outcome = async () => read(`${piece.repeat(20_000)}x`).reading.format;
    return expect(outcome().catch(({ name }) => name)).resolves.toMatch(/^(InputError|[a-z-]+)$/);
  },
);

test.each([
  [Buffer.from([0x1f, 0x8b, 8, 0]), /gzip data is cut off/],
  [Buffer.from("504b030414000000", "hex"), /a zip archive or a workbook/],
  [Buffer.from("fd377a585a000004", "hex"), /packed with bzip2 or xz/],
])("a packed file that cannot be read says why: %#", (content, why) => expect(readFile(content)).rejects.toThrow(why));

test.each(readers)("cut, spliced and mutated files get a result or a clear refusal from $name", ({ name }) => {
  const own = SAMPLES.filter(([format]) => format === name || name === "json").map(([, text]) => text);
  const pieces = [
    '"',
    "\n",
    " ",
    ",",
    "-1",
    "0",
    "99999",
    "1e999",
    "null",
    "[]",
    "{}",
    "[",
    "}",
    "<",
    "&",
    "\\",
    "->",
    "é",
  ];
  const piece = fc.oneof(
    fc.constantFrom("", ...pieces),
    fc
      .tuple(fc.constantFrom(...SAMPLES), fc.nat(300), fc.nat(40))
      .map(([[, text], at, length]) => text.substr(at, length)),
  );
  // Either any stretch, or one whole word, which leaves the syntax sound.
  const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 1, 5, 9999, "word"), piece);
  const property = fc.property(
    fc.constantFrom(...own),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
    fc.boolean(),
    (sample, edits, isForced) => {
      const text = edits.reduce((before, [choice, length, inserted]) => {
        const words = [...before.matchAll(/"[^"]*"|\w+/g)];
        const word = length === "word" ? words[choice % words.length] : undefined;
        const at = word?.index ?? choice % (before.length + 1);
        return before.slice(0, at) + inserted + before.slice(at + (word?.[0].length ?? (Number(length) || 0)));
      }, sample);
      try {
        const { nodes, leakedNodes, leadingCycles } = inspect(
          read(text, "file", { format: isForced ? name : undefined }),
        );
        expect(leakedNodes ?? 0).toBeLessThanOrEqual(nodes);
        for (const cycle of leadingCycles) expect(cycle.nodes).toEqual(cycle.nodes.map(String));
        expect(leadingCycles.length > 0).toBe(leakedNodes > 0);
      } catch (error) {
        if (error.name !== "InputError") throw error;
      }
    },
  );
  fc.assert(property, { seed: 14, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
});

test.each(SAMPLES)("%s in a Markdown fence is the same graph", (format, content) => {
  const fenced = read(`\`\`\`text\n${content.trimEnd()}\n\`\`\`\n`);
  expect([fenced.reading.format, fenced.graph.nodes, fenced.graph.targets.length]).toEqual([format, 4, 3]);
  expect(fenced.reading.notes).toContain("Skipped the Markdown fence around it.");
});

test.each(SAMPLES.filter(([format]) => format.endsWith("snapshot")))("a %s never passes for a tree", (format, text) => {
  const entries = Object.entries(JSON.parse(text));
  for (const first of entries) {
    const reordered = JSON.stringify(Object.fromEntries([first, ...entries]));
    expect(read(reordered, "heap.json").reading.format).toBe(format);
  }
  expect(() => read(`// taken at start-up\n${text}`, "heap.json")).toThrow("it is not one JSON document");
});
