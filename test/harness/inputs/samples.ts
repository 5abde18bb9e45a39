// One small graph in every format that has names: a and b own each other, b owns c, and d stands alone.
const NODES = ["a", "b", "c", "d"];
const EDGES = [
  ["a", "b"],
  ["b", "a"],
  ["b", "c"],
];
const links = EDGES.map(([source, target]) => ({ source, target }));
const owned = (node) => EDGES.filter(([source]) => source === node).map(([, target]) => target);
const json = (value) => JSON.stringify(value, null, 1);
const xmlEdges = EDGES.map(([source, target]) => `<edge source="${source}" target="${target}"/>`).join("\n");
const xmlNodes = NODES.map((id) => `<node id="${id}"><data key="k"><node/></data></node>`).join("\n");

/** Each has 4 nodes and 3 edges, and leaks 3. */
export const SAMPLES = [
  ["node-link", json({ directed: true, nodes: NODES.map((id) => ({ id })), links })],
  [
    "node-link",
    json({
      nodes: NODES.map((name) => ({ name })),
      edges: [
        [0, 1],
        [1, 0],
        [1, 2],
      ].map(([source, target]) => ({ source, target })),
    }),
  ],
  ["node-link", json({ graph: { nodes: { a: {}, b: {}, c: {}, d: {} }, edges: links } })],
  [
    "node-link",
    json({
      nodes: NODES.map((id) => ({ id })),
      edges: EDGES.map(([from, to]) => ({ from: { id: from }, to: { id: to } })),
    }),
  ],
  [
    "node-link",
    json({ nodes: NODES.map((id) => ({ id })), adjacency: NODES.map((node) => owned(node).map((id) => ({ id }))) }),
  ],
  [
    "cytoscape",
    json({ elements: { nodes: NODES.map((id) => ({ data: { id } })), edges: links.map((data) => ({ data })) } }),
  ],
  ["cytoscape", json([...NODES.map((id) => ({ data: { id } })), ...links.map((data) => ({ data }))])],
  ["adjacency-map", json(Object.fromEntries(NODES.map((node) => [node, owned(node)])))],
  [
    "dependency-cruiser",
    json({
      modules: NODES.map((source) => ({ source, dependencies: owned(source).map((resolved) => ({ resolved })) })),
    }),
  ],
  ["json-edges", [...EDGES, [null, "d"]].map(([parent, child]) => JSON.stringify({ child, parent })).join("\n")],
  ["json-refs", json([{ $id: "a", next: { $id: "b", all: [{ $ref: "a" }, { $id: "c", n: 1 }] } }, { $id: "d" }])],
  ["adjacency-list", "a b\nb a c\nd\n"],
  ["adjacency-list", "a: b\nb: a, c\nd:\n"],
  ["arrows", "a <-> b\n# why\nc <- b;\nd\n"],
  ["matrix-market", "%%MatrixMarket matrix coordinate real general\n% why\n4 4 3\n1 2 .5\n2 1 1\n2 3 1\n"],
  ["konect", "% asym positive\n% 3 4 4\n1 2 5\n2 1 5\n2 3 5\n"],
  ["dimacs", "c why\np sp 4 3\na 1 2 7\na 2 1 7\na 2 3 7\n"],
  [
    "graphml",
    `<?xml version="1.0"?>\n<!-- why -->\n<graphml><graph edgedefault="directed">${xmlNodes}${xmlEdges}</graph></graphml>`,
  ],
  [
    "gexf",
    `<gexf><graph defaultedgetype="directed"><nodes>${xmlNodes}</nodes><edges>${xmlEdges}</edges></graph></gexf>`,
  ],
  ["dot", 'digraph { a -> b -> { a c } [label="x"]; d }'],
  ["edges", "child,parent\nb,a\na,b\nc,b\nd,NULL\n"],
  [
    "jsc-snapshot",
    json({
      version: 3,
      type: "Inspector",
      nodes: [7, 0, 0, 0, 1, 16, 1, 0, 2, 16, 1, 0, 3, 8, 1, 0],
      nodeClassNames: ["<root>", "Object"],
      edges: [1, 2, 1, 0, 2, 1, 1, 1, 2, 3, 2, 0],
      edgeTypes: ["Internal", "Property", "Index"],
      edgeNames: ["child", "parent"],
    }),
  ],
  [
    "heapsnapshot",
    json({
      snapshot: {
        meta: {
          node_fields: ["type", "name", "id", "self_size", "edge_count"],
          node_types: [["synthetic", "object"]],
          edge_fields: ["type", "name_or_index", "to_node"],
          edge_types: [["property", "element"]],
        },
        node_count: 4,
        edge_count: 3,
      },
      nodes: [0, 0, 1, 0, 0, 1, 0, 3, 16, 1, 1, 0, 5, 16, 2, 1, 0, 7, 8, 0],
      edges: [0, 1, 10, 0, 2, 5, 1, 0, 15],
      strings: ["Thing", "child", "parent"],
    }),
  ],
];
