import { InputError } from "../../../system/files/input-error.js";
import { demandWithin, ignored, LIMITS, type Parsed, type ReadOptions } from "../input.js";
import { NamedGraph } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { DotTokens } from "../syntax/dot-tokens.js";

/*
 * The DOT parsers on npm recurse on nesting and build a tree of the whole file, which rules out the sizes that
 * ownbench promises. This one keeps only a stack of the open subgraphs.
 */

/** One end of an edge: ranges of the log of node mentions. A subgraph that was opened twice has two. */
type Endpoint = [start: number, end: number][];

const MOST_ATTRIBUTES = 100;
/** Each subgraph that is the end of an edge is searched for its nodes, with all those inside it. */
const MOST_NESTED_ENDS = 1000;

interface Subgraph {
  readonly id: number;
  readonly members: Endpoint;
}

interface Frame {
  readonly subgraph: Subgraph;
  readonly start: number;
  /** What came before the edge operator that the subgraph follows. */
  readonly tail?: Endpoint;
  /** The edges of the statement that it is at. They are made at its end, where their key stands. */
  readonly due: [tail: Endpoint, head: Endpoint][];
  /** How many of the subgraphs around it are ends of edges, itself included, and how deep those in it go. */
  readonly endsAround: number;
  endsWithin: number;
}

function readOpening(tokens: DotTokens): { strict: boolean; directed: boolean } {
  const strict = tokens.accept("strict");
  const directed = tokens.accept("digraph");
  if (!directed && !tokens.accept("graph")) throw tokens.unexpected('"graph" or "digraph"');
  if (tokens.token === "id") tokens.id();
  tokens.expect("{");
  return { strict, directed };
}

function looksLikeDot(text: string): boolean {
  try {
    readOpening(new DotTokens(text));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Adds the attributes' names to `met`, and returns the value of `key`. */
function readAttributes(tokens: DotTokens, met: Set<string>): string | undefined {
  let key: string | undefined;
  while (tokens.accept("[")) {
    while (!tokens.accept("]")) {
      const name = tokens.id();
      const value = tokens.accept("=") ? tokens.id() : "";
      if (name === "key") key = value;
      else if (met.size < MOST_ATTRIBUTES) met.add(name);
      if (!tokens.accept(",")) tokens.accept(";");
    }
  }
  return key;
}

function readDot(text: string, options: ReadOptions): Parsed {
  const tokens = new DotTokens(text);
  const { strict, directed } = readOpening(tokens);
  const undirected = !directed || (options.undirected ?? false);
  const graph = new NamedGraph(undirected);
  const mentions: number[] = [];
  const subgraphs = new Map<string, Subgraph>();
  const seen = new Set<number | string>();
  const attributes = new Set<string>();
  const stack: Frame[] = [{ subgraph: { id: 0, members: [] }, start: 0, due: [], endsAround: 0, endsWithin: 0 }];
  let opened = 0;

  function verticesOf(endpoint: Endpoint): number[] {
    const vertices =
      endpoint.length === 1 ? mentions.slice(...endpoint[0]) : endpoint.flatMap((range) => mentions.slice(...range));
    return vertices.length > 1 ? [...new Set(vertices)] : vertices;
  }

  function connect(tail: Endpoint, head: Endpoint, key: string | undefined): void {
    const [sources, targets] = [verticesOf(tail), verticesOf(head)];
    demandWithin("edges", sources.length * targets.length);
    for (const source of sources) {
      for (const target of targets) {
        const pair = undirected && source > target ? target * LIMITS.nodes + source : source * LIMITS.nodes + target;
        if ((strict || key !== undefined) && seen.size === seen.add(strict ? pair : `${pair} ${key}`).size) continue;
        graph.connect(source, target);
      }
    }
  }

  /** A node, or several with commas between them. Ports make no difference to ownership. */
  function nodeList(first: string): Endpoint {
    const start = mentions.length;
    for (let name = first; ; name = tokens.id()) {
      mentions.push(graph.vertex(name));
      while (tokens.accept(":")) tokens.id();
      if (!tokens.accept(",")) return [[start, mentions.length]];
    }
  }

  function withinLimit(depth: number): number {
    if (depth <= MOST_NESTED_ENDS) return depth;
    throw tokens.error(`subgraphs that are ends of edges are nested deeper than the limit of ${MOST_NESTED_ENDS}`);
  }

  function open(tail: Endpoint | undefined): void {
    const name = tokens.accept("subgraph") && tokens.token === "id" ? tokens.id() : undefined;
    tokens.expect("{");
    const key = `${stack[stack.length - 1].subgraph.id} ${name}`;
    const subgraph = (name !== undefined && subgraphs.get(key)) || { id: ++opened, members: [] };
    if (name !== undefined) subgraphs.set(key, subgraph);
    const endsAround = withinLimit(stack[stack.length - 1].endsAround + (tail ? 1 : 0));
    stack.push({ subgraph, start: mentions.length, tail, due: [], endsAround, endsWithin: 0 });
  }

  let tail: Endpoint | undefined;
  while (stack.length > 0) {
    let endpoint: Endpoint;
    if (tokens.token === "subgraph" || tokens.token === "{") {
      open(tail);
      tail = undefined;
      continue;
    }
    if (tail) {
      endpoint = nodeList(tokens.id());
    } else if (tokens.accept("}")) {
      const frame = stack.pop() as Frame;
      endpoint = frame.subgraph.members;
      endpoint.push([frame.start, mentions.length]);
      tail = frame.tail;
      const isEnd = tail !== undefined || tokens.token === "->" || tokens.token === "--";
      const outer = stack[stack.length - 1];
      if (outer) outer.endsWithin = Math.max(outer.endsWithin, withinLimit(frame.endsWithin + Number(isEnd)));
    } else if (tokens.accept("graph") || tokens.accept("node") || tokens.accept("edge") || tokens.accept(";")) {
      readAttributes(tokens, attributes);
      continue;
    } else {
      if (tokens.token !== "id") throw tokens.unexpected('a statement or "}"');
      const name = tokens.id();
      if (tokens.accept("=")) {
        tokens.id();
        continue;
      }
      endpoint = nodeList(name);
    }
    if (stack.length === 0) break;

    const { due } = stack[stack.length - 1];
    if (tail) due.push([tail, endpoint]);
    const [operator, wrong] = directed ? ["->", "--"] : ["--", "->"];
    if (tokens.token === wrong)
      throw tokens.error(`the edges of a ${directed ? "digraph" : "graph"} are written "${operator}"`);
    tail = tokens.accept(operator) ? endpoint : undefined;
    if (tail) continue;
    const key = readAttributes(tokens, attributes);
    for (const ends of due.splice(0)) connect(...ends, key);
  }
  tokens.accept(";");
  if (tokens.token !== "end") throw tokens.error("there is more after the end of the graph: keep one graph in a file");
  const notes = [
    ...(strict ? ["The graph is strict, so a repeated edge counts once."] : []),
    ...(attributes.has("dir") ? ["An edge owns as it is written, whichever way dir draws it."] : []),
    ...ignored("attributes", attributes),
  ];
  return graph.finish({ notes });
}

/** Graphviz's language. As there, two edges with the same ends and the same `key` are one. */
export default {
  name: "dot",
  extensions: ["gv"],
  options: ["undirected"],
  recognises: ({ text }) => looksLikeDot(text),
  read: ({ text }, options) => readDot(text, options),
} satisfies Reader;
