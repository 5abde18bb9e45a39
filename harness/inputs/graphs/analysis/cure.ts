import { WORD_BYTES } from "../../../../strategies/heap/heap.js";
import { memoised } from "../../../../workloads/common/memoised.js";
import { type Components, components, shortestPath } from "./cycles.js";
import { NO_FIELD, type ProgramGraph } from "./program-graph.js";

/** Fields to make weak together, and what that gives. */
export interface Cure {
  readonly fields: readonly string[];
  /** The links of the first field that lead back up. Each closes at least one cycle. */
  readonly cycles: number;
  /** What counting then frees, once the program has let go of the objects on those cycles. */
  readonly freedNodes: number;
  readonly freedBytes: number;
  /** One of the cycles, with the field of each link. The last link is one to weaken. */
  readonly example: { readonly vertices: readonly number[]; readonly fields: readonly string[] };
}

/** A field of which some links lead back up within a group of cycles. */
interface Suspect {
  readonly field: number;
  /** The targets of its links within groups of cycles. */
  readonly targets: number[];
  /** How many of those lead up, and one of them, by its source and its place. */
  upward: number;
  example?: readonly [source: number, edge: number];
  readonly groups: Set<number>;
}

const MOST_SUSPECTS = 40;
const MOST_TOGETHER = 4;
const MOST_CURES = 10;
/** The trials may look at each edge this many times in all, and at least at so many. */
const PASSES = 4;
const LEAST_EFFORT = 2_000_000;

function eachLink({ graph }: ProgramGraph, vertex: number, visit: (edge: number, target: number) => void): void {
  const start = graph.offsets[vertex];
  for (let edge = start; edge < start + graph.owning[vertex]; edge++) visit(edge, graph.targets[edge]);
}

/** To weaken a link that leads down would free an object that the program still needs, so only those up are suspect. */
function suspectsIn(program: ProgramGraph, { of, isOnCycle }: Components): Suspect[] {
  const { ranks, fieldAt } = program;
  const suspects = new Map<number, Suspect>();
  const suspectOf = memoised(
    (field: number): Suspect => ({ field, targets: [], upward: 0, groups: new Set() }),
    suspects,
  );
  for (let vertex = 0; vertex < isOnCycle.length; vertex++) {
    if (!isOnCycle[vertex]) continue;
    eachLink(program, vertex, (edge, target) => {
      if (of[target] !== of[vertex]) return;
      const suspect = suspectOf(fieldAt[edge]);
      suspect.targets.push(target);
      if (ranks[target] > ranks[vertex]) return;
      suspect.upward++;
      suspect.example ??= [vertex, edge];
      suspect.groups.add(of[vertex]);
    });
  }
  return [...suspects.values()]
    .filter(({ field, upward }) => upward > 0 && field !== NO_FIELD)
    .sort((a, b) => b.upward - a.upward)
    .slice(0, MOST_SUSPECTS);
}

/** Reference counts once the program has let go of everything on a cycle. Other objects keep all their owners. */
class Counts {
  effort = 0;
  private readonly owners: Int32Array;

  constructor(
    private readonly program: ProgramGraph,
    private readonly groups: Components,
  ) {
    this.owners = new Int32Array(program.graph.nodes);
    for (let vertex = 0; vertex < program.graph.nodes; vertex++)
      eachLink(program, vertex, (_, target) => void (this.counts(vertex, target) && this.owners[target]++));
  }

  /** What is freed if these fields are weak. It leaves the counts as they were. */
  tryWeakening(suspects: readonly Suspect[]): Pick<Cure, "freedNodes" | "freedBytes"> {
    const { program, owners } = this;
    const [lowered, dead]: number[][] = [[], []];
    const lower = (target: number): void => {
      lowered.push(target);
      if (--owners[target] === 0) dead.push(target);
    };
    for (const { targets } of suspects) for (const target of targets) lower(target);
    const weak = suspects.map(({ field }) => field);
    let freedBytes = 0;
    for (const vertex of dead) {
      freedBytes += program.graph.sizes[vertex] * WORD_BYTES;
      eachLink(program, vertex, (edge, target) => {
        const isLowered = this.groups.of[vertex] === this.groups.of[target] && weak.includes(program.fieldAt[edge]);
        if (!isLowered && this.counts(vertex, target)) lower(target);
      });
    }
    for (const target of lowered) owners[target]++;
    this.effort += lowered.length;
    return { freedNodes: dead.length, freedBytes };
  }

  private counts(source: number, target: number): boolean {
    return !this.groups.isOnCycle[target] || this.groups.of[source] === this.groups.of[target];
  }
}

function exampleOf(program: ProgramGraph, groups: Components, { example = [0, 0] }: Suspect): Cure["example"] {
  const { graph, fields, fieldAt } = program;
  const [source, last] = example;
  const vertices = shortestPath(graph, graph.targets[last], source, (from, to) => groups.of[from] === groups.of[to]);
  const edgeFrom = (vertex: number, index: number): number =>
    index === vertices.length - 1 ? last : graph.targets.indexOf(vertices[index + 1], graph.offsets[vertex]);
  return { vertices, fields: vertices.map((vertex, index) => fields[fieldAt[edgeFrom(vertex, index)]]) };
}

/** The fields to make weak, by what each frees. One that frees little alone is joined by others of the same cycles. */
export function curesFor(program: ProgramGraph): Cure[] {
  const groups = components(program.graph);
  const suspects = suspectsIn(program, groups);
  const counts = new Counts(program, groups);
  const budget = Math.max(LEAST_EFFORT, PASSES * program.graph.targets.length);
  const options = suspects.map((suspect) => ({ together: [suspect], ...counts.tryWeakening([suspect]) }));
  for (const suspect of suspects) {
    const joined = new Set([suspect]);
    for (const other of suspects) {
      if (joined.size === MOST_TOGETHER || counts.effort > budget) break;
      if (joined.has(other) || ![...other.groups].some((group) => suspect.groups.has(group))) continue;
      const together = [...joined.add(other)];
      options.push({ together, ...counts.tryWeakening(together) });
    }
  }

  // A file without sizes is ranked by nodes.
  const worth = ({ together, freedBytes, freedNodes }: (typeof options)[number]): number =>
    (freedBytes || freedNodes) / together.length;
  const taken = new Set<Suspect>();
  const chosen = options
    .sort((a, b) => worth(b) - worth(a))
    .filter(({ together }) => !together.some((each) => taken.has(each)) && together.every((each) => taken.add(each)));
  return chosen
    .sort((a, b) => b.freedBytes - a.freedBytes || b.freedNodes - a.freedNodes)
    .slice(0, MOST_CURES)
    .map(({ together, ...freed }) => ({
      fields: together.map(({ field }) => program.fields[field]),
      cycles: together[0].upward,
      ...freed,
      example: exampleOf(program, groups, together[0]),
    }));
}
