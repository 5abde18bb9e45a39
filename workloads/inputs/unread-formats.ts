import { InputError } from "./input.js";
import type { Source } from "./reader.js";

const throughNetworkx = (call: string): string =>
  `Convert it with networkx: python3 -c "import json, sys, networkx as nx; json.dump(nx.node_link_data(nx.${call}), sys.stdout)" FILE > graph.json`;
const AS_EDGES = 'Write each edge on a line of its own, as "a -> b"';

/** Files that would otherwise pass for an edge list: how each starts, what it is, and what to do. */
const FORMATS: readonly (readonly [start: RegExp, name: string, advice: string])[] = [
  [/^(%.*\n|\*network.*\n|\n)*\*vertices[ \t]+\d/i, "a Pajek network", throughNetworkx("read_pajek(sys.argv[1])")],
  [/^((#|Creator|Version).*\n|\n)*graph\s*\[/, "GML", throughNetworkx("read_gml(sys.argv[1], 'id')")],
  [
    /^(```mermaid\n)?(---\n(.*\n){0,20}?---\n)?(%%.*\n|\n)*((flowchart|graph)[ \t]+(T[BD]|BT|RL|LR)\b(?!\s*\{)|(flowchart|(class|state|er|sequence)Diagram(-v2)?)[ \t]*\n)/,
    "a Mermaid diagram",
    `${AS_EDGES}, or have its tool write JSON or DOT, as depcruise -T json does`,
  ],
  [/^@start[a-z]+/, "a PlantUML diagram", AS_EDGES],
  [/^nodedef>/, "GDF", "Open it in Gephi, and export it as GEXF"],
  [/^dl[\s,]+n[rcm]? *=/i, "UCINET's DL", "Open it in Gephi, and export it as GEXF"],
  [/^(#.*\n)*LEDA\.GRAPH/, "a LEDA graph", throughNetworkx("read_leda(sys.argv[1])")],
  [/^(\d+( .*)?\n)+#\n\d+ \d+/, "Trivial Graph Format", 'Keep the lines after "#", which are an edge list'],
  [
    /^(#.*\n)*(\S+ 0\n)*\S+ [1-9]\d*\n[^\s#]+ \{/,
    "a multiline adjacency list",
    throughNetworkx("read_multiline_adjlist(sys.argv[1], create_using=nx.DiGraph)"),
  ],
  [
    /^(= Start\n|@ .*\] [-+<>] 0x[\da-f]+)/,
    "an allocation log from mtrace",
    "It says what was allocated, and not what owns what. Give a heap snapshot or an edge list",
  ],
];

export function refuseOtherFormats({ head }: Source): void {
  const [, name, advice] = FORMATS.find(([start]) => start.test(head)) ?? [];
  if (name) throw new InputError(`it is ${name}, which ownbench does not read. ${advice}`);
}
