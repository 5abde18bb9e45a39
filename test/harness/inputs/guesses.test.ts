import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { inspect } from "../../../harness/inputs/graphs/analysis/inspect.js";
import { edgesOf, read } from "./reading.js";

const MERMAID = "  X[Shop] --> Y[Till]\n  Y --> X\n";

test.each([
  ["importers:\n  web:\n    dependencies:\n      api: link:../api\n", /it is YAML/],
  ["{'shop': ['till'],\n 'till': ['shop']}\n", /a Python value.*json\.dump/],
  ['# a lock\n\nleft@^1.0.0:\n  version "1.0.0"\n  dependencies:\n    right "^2.0.0"\n', /a Yarn lock file/],
  ["shop v0.1.0\n├── till v1.0.2\n│   └── coin v0.3.1\n└── coin v0.3.1\n", /cargo tree/],
  ["% a path\n3 2\n2\n1 3\n2\n", /a METIS graph/],
  [`## Parts\n\n\`\`\`mermaid\nflowchart TB\n${MERMAID}\`\`\`\n`, /Mermaid/],
  [`%%{init: {\n "look": "neo"\n}}%%\ngraph LR\n${MERMAID}`, /Mermaid/],
  [`flowchart-elk TD\n${MERMAID}`, /Mermaid/],
  [MERMAID, /Mermaid/],
  ["# exported\ngraph [\n node [ id 1 ]\n]\n", /GML/],
  ['% exported\n*Vertices 1\n1 "x"\n', /Pajek/],
])("%j is refused by name, and no flag is advised", (content, name) => {
  expect(() => read(content)).toThrow(name);
  expect(() => read(content)).not.toThrow(/--format/);
});

test.each([
  '{"nodes":{"web":{},"api":{}},"dependencies":{"web":[{"target":"api"}],"api":[{"target":"web"}]}}',
  '{"components":[{"bom-ref":"x"},{"bom-ref":"y"}],"dependencies":[{"ref":"x","dependsOn":["y"]}]}',
  '{"$id":"https://example.org/s","items":{"$ref":"#/definitions/x"}}',
])("%s links by name, and gets no verdict on leaks", (content) => {
  expect(inspect(read(content)).leakedNodes).toBeNull();
  expect(read(content).reading.notes.join(" ")).toMatch(/seen and not followed\. To have them read/);
});

test.each([
  ['{"nodes":[{"id":"x"},{"id":"y"}],"links":[{"source":"x","target":"y","weight":NaN}]}', "x>y"],
  ["%%MatrixMarket\tmatrix\tcoordinate\tpattern\tgeneral\n2 2 1\n2 1\n", "2>1"],
  ['{"nodes":[{"id":"caf\\u00e9"}],"links":[{"source":"caf\\u00e9","target":"cafe\\u0301"}]}', "café>café"],
])("%s is read", (content, edges) => {
  expect(edgesOf(read(content))).toBe(edges);
});

test("DOT that is nested past the limit is refused", () => {
  const nested = (levels) => `digraph { ${"a->{".repeat(levels)}a${"}".repeat(levels)} }`;
  expect(read(nested(100)).graph.nodes).toBe(1);
  expect(() => read(nested(100_000))).toThrow(/nested.*1,?000/);
});

test.each([
  ["iso-8859-2", "Győr", "Šid"],
  ["shift_jis", "、", "十"],
])("names in %s stay apart, and --encoding spells them rightly", (encoding, source, target) => {
  const text = `<?xml version="1.0" encoding="${encoding}"?><graphml><graph edgedefault="directed"><edge source="${source}" target="${target}"/></graph></graphml>`;
  const { graph, reading } = read(iconv.encode(text, encoding));
  expect([graph.nodes, reading.notes.join()]).toEqual([2, expect.stringContaining("--encoding overrides that")]);
  expect(edgesOf(read(iconv.encode(text, encoding), "file.xml", { encoding }))).toBe(`${source}>${target}`);
});
