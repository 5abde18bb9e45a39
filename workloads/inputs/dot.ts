import { DotTokens } from "./dot-tokens.js";
import { demandWithin, InputError, LIMITS, NamedGraph, type Parsed, type ReadOptions } from "./input.js";

/*
 * The DOT parsers on npm recurse on nesting and build a tree of the whole file, which rules out the sizes that
 * ownbench promises. This one keeps only a stack of the open subgraphs.
 */

/** One end of an edge: ranges of the log of node mentions. A subgraph that was opened twice has two. */
type Endpoint = [start: number, end: number][];

interface Subgraph {
  readonly id: number;
  readonly members: Endpoint;
}

interface Frame {
  readonly subgraph: Subgraph;
  readonly start: number;
  /** What came before the edge operator that the subgraph follows. */
  readonly tail?: Endpoint;
}

function readOpening(tokens: DotTokens): { strict: boolean; directed: boolean } {
  const strict = tokens.accept("strict");
  const directed = tokens.accept("digraph");
  if (!directed && !tokens.accept("graph")) throw tokens.unexpected('"graph" or "digraph"');
  if (tokens.token === "id") tokens.id();
  tokens.expect("{");
  return { strict, directed };
}

export function looksLikeDot(text: string): boolean {
  try {
    readOpening(new DotTokens(text));
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function skipAttributes(tokens: DotTokens): void {
  while (tokens.accept("[")) {
    while (!tokens.accept("]")) {
      tokens.id();
      if (tokens.accept("=")) tokens.id();
      if (!tokens.accept(",")) tokens.accept(";");
    }
  }
}

export function readDot(text: string, options: ReadOptions): Parsed {
  const tokens = new DotTokens(text);
  const { strict, directed } = readOpening(tokens);
  const undirected = !directed || (options.undirected ?? false);
  const graph = new NamedGraph(undirected);
  const mentions: number[] = [];
  const subgraphs = new Map<string, Subgraph>();
  const seen = new Set<number>();
  const stack: Frame[] = [{ subgraph: { id: 0, members: [] }, start: 0 }];
  let opened = 0;

  function verticesOf(endpoint: Endpoint): number[] {
    const vertices =
      endpoint.length === 1 ? mentions.slice(...endpoint[0]) : endpoint.flatMap((range) => mentions.slice(...range));
    return vertices.length > 1 ? [...new Set(vertices)] : vertices;
  }

  function connect(tail: Endpoint, head: Endpoint): void {
    const [sources, targets] = [verticesOf(tail), verticesOf(head)];
    demandWithin("edges", sources.length * targets.length);
    for (const source of sources) {
      for (const target of targets) {
        const pair = undirected && source > target ? target * LIMITS.nodes + source : source * LIMITS.nodes + target;
        if (strict && seen.size === seen.add(pair).size) continue;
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

  function open(tail: Endpoint | undefined): void {
    const name = tokens.accept("subgraph") && tokens.token === "id" ? tokens.id() : undefined;
    tokens.expect("{");
    const key = `${stack[stack.length - 1].subgraph.id} ${name}`;
    const subgraph = (name !== undefined && subgraphs.get(key)) || { id: ++opened, members: [] };
    if (name !== undefined) subgraphs.set(key, subgraph);
    stack.push({ subgraph, start: mentions.length, tail });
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
    } else if (tokens.accept("graph") || tokens.accept("node") || tokens.accept("edge") || tokens.accept(";")) {
      skipAttributes(tokens);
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

    if (tail) connect(tail, endpoint);
    const [operator, wrong] = directed ? ["->", "--"] : ["--", "->"];
    if (tokens.token === wrong)
      throw tokens.error(`the edges of a ${directed ? "digraph" : "graph"} are written "${operator}"`);
    tail = tokens.accept(operator) ? endpoint : undefined;
    if (!tail) skipAttributes(tokens);
  }
  tokens.accept(";");
  if (tokens.token !== "end") throw tokens.error("there is more after the end of the graph: keep one graph in a file");
  return graph.finish({ notes: strict ? ["The graph is strict, so a repeated edge counts once."] : [] });
}
