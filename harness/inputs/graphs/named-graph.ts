import { GraphBuilder } from "../../../workloads/data/graph.js";
import { excerpt } from "../../system/files/input-error.js";
import { demandWithin, type Parsed, type Reading } from "./input.js";
import { Names } from "./names.js";

/** Builds a graph whose vertices are numbers from 0 up. */
export class NumberedGraph {
  protected readonly builder = new GraphBuilder();
  private readonly ways = { one: 0, both: 0 };

  /** @param forced Whether every edge goes both ways, whatever the file says. */
  constructor(private readonly forced = false) {}

  get edges(): number {
    return this.builder.edges;
  }

  /** An undirected edge goes both ways, but a loop has only one. */
  connect(source: number, target: number, undirected = false): void {
    const isBoth = undirected || this.forced;
    if (isBoth) this.ways.both++;
    else this.ways.one++;
    this.builder.add(source, target);
    if (isBoth && source !== target) this.builder.add(target, source);
    demandWithin("edges", this.builder.edges);
  }

  build(nodes: number, nameOf: Parsed["nameOf"], reading: Partial<Reading>): Parsed {
    demandWithin("nodes", nodes);
    const { one, both } = this.ways;
    const mixed = one > 0 && both > 0 ? [`${both} of its ${one + both} edges are undirected, and go both ways.`] : [];
    const notes = [...(reading.notes ?? []), ...mixed];
    const undirected = this.forced || (both > 0 && one === 0);
    return { graph: this.builder.build(nodes), nameOf, reading: { ...reading, notes, undirected } };
  }
}

/** An accent may be saved within its letter or after it, and either is the same name. */
const composed = (name: string): string => (/[^ -~]/.test(name) ? name.normalize() : name);

/** The id in a JSON graph, which like one in a table does not include the space around it. */
export const plainId = (id: string): string => composed(id.trim());

/** Builds a graph whose vertices have names. */
export class NamedGraph extends NumberedGraph {
  private readonly names = new Names();
  /** By vertex. */
  private readonly isDeclared: boolean[] = [];

  get nodes(): number {
    return this.names.all.length;
  }

  has(name: string): boolean {
    return this.names.find(composed(name)) !== undefined;
  }

  vertex(name: string): number {
    const id = this.names.numberOf(composed(name));
    if (id === this.isDeclared.length) demandWithin("nodes", this.isDeclared.push(false));
    return id;
  }

  /** A vertex that the file lists as one. Where it lists any, the reading says which it only mentions. */
  declare(name: string): number {
    const id = this.vertex(name);
    this.isDeclared[id] = true;
    return id;
  }

  link(source: string, target: string, undirected = false): void {
    this.connect(this.vertex(source), this.vertex(target), undirected);
  }

  finish(reading: Partial<Reading>): Parsed {
    const names = this.names.all;
    const strays = this.isDeclared.includes(true) ? names.filter((_, vertex) => !this.isDeclared[vertex]) : [];
    const added =
      strays.length === 0
        ? []
        : [`Nodes that only edges name, such as ${excerpt(strays[0])}, were added: ${strays.length}.`];
    return this.build(names.length, (vertex) => names[vertex], {
      ...reading,
      notes: [...(reading.notes ?? []), ...added],
    });
  }
}
