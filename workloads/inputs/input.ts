import { type Graph, GraphBuilder } from "./graph.js";

export const FORMATS = ["edges", "dot", "json", "heapsnapshot"] as const;
export type Format = (typeof FORMATS)[number];

/** V8's longest string is just under 512 MiB, and its largest `Map` or `Set` has 2^24 entries. JSON needs neither. */
export const LIMITS = { bytes: 500 * 2 ** 20, nodes: 16_000_000, edges: 16_000_000, values: 100_000_000 } as const;

/** Each option is the flag of the same name. */
export interface ReadOptions {
  readonly format?: string;
  readonly encoding?: string;
  readonly separator?: string;
  readonly header?: boolean;
  readonly source?: string;
  readonly target?: string;
  readonly undirected?: boolean;
}

/** How a file was read. */
export interface Reading {
  readonly format: Format;
  readonly encoding: string;
  readonly separator?: string;
  readonly header?: boolean;
  readonly columns?: { readonly source: string; readonly target: string };
  readonly undirected: boolean;
  /** What was skipped or assumed. */
  readonly notes: readonly string[];
}

export interface Parsed {
  readonly graph: Graph;
  nameOf(vertex: number): string;
  readonly reading: Partial<Reading>;
}

/** A file that cannot be read, or not without guessing. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(message: string, line?: number) {
    super(line === undefined ? message : `line ${line}: ${message}`);
  }
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

/** A piece of the file for a message. */
export function excerpt(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}

export function demandWithin(what: "nodes" | "edges" | "values", count: number): void {
  if (count > LIMITS[what])
    throw new InputError(`it has more than the limit of ${LIMITS[what].toLocaleString("en-US")} ${what}`);
}

/** Builds a graph whose vertices have names. */
export class NamedGraph {
  private readonly ids = new Map<string, number>();
  private readonly builder = new GraphBuilder();

  constructor(private readonly undirected: boolean) {}

  get edges(): number {
    return this.builder.edges;
  }

  vertex(name: string): number {
    let id = this.ids.get(name);
    if (id === undefined) {
      id = this.ids.size;
      demandWithin("nodes", id + 1);
      this.ids.set(name, id);
    }
    return id;
  }

  /** An undirected edge goes both ways, but a loop has only one. */
  connect(source: number, target: number): void {
    this.builder.add(source, target);
    if (this.undirected && source !== target) this.builder.add(target, source);
    demandWithin("edges", this.builder.edges);
  }

  finish(reading: Partial<Reading>): Parsed {
    const names = [...this.ids.keys()];
    const graph = this.builder.build(names.length);
    return { graph, nameOf: (vertex) => names[vertex], reading: { ...reading, undirected: this.undirected } };
  }
}
