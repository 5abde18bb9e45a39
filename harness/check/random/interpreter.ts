import { type Borrowed, NONE, type None, type Owned, type Shape } from "../../../strategies/container.js";
import { scopeReturning } from "../../../strategies/scope-result.js";
import { shape } from "../../../strategies/shape.js";
import { showsNodes } from "../../../strategies/strategy.js";
import { mix } from "../../../workloads/common/checksum.js";
import { demand, demandEqual } from "../demands.js";
import { ticketed } from "../sample-resources.js";
import type { TestBed } from "../test-bed.js";
import { copyOf, type ModelNode, ownedBy } from "./model.js";
import { ModelComparison, type Paired } from "./model-comparison.js";

export type Action =
  | "create"
  | "write"
  | "attach"
  | "detach"
  | "point"
  | "store"
  | "share"
  | "copy"
  | "drop"
  | "enter"
  | "leave"
  | "churn"
  | "look"
  | "verify";

/** An action and the number from which its operands are chosen among the legal ones, so any sequence is legal. */
export type Instruction = readonly [Action, number];

export interface RandomProgram {
  /** Whether nodes may have non-owning links, which rule out lazy copies. */
  readonly pointing: boolean;
  /** Whether it makes garbage in bulk, which takes longer than all the rest. */
  readonly churns: boolean;
  readonly steps: readonly Instruction[];
}

const PLAIN = [{ owns: 2, words: 1 }, { owns: 1, words: 1 }, { words: 2 }, { owns: 4 }, {}].map(shape);
const POINTING = [
  ...PLAIN,
  ...[{ points: 1 }, { owns: 1, points: 1, words: 1 }, { owns: 2, points: 2, words: 3, kind: 1 }].map(shape),
];
/** Made when they are first needed, so that a strategy without destructors is tried in a process without any. */
let holders: readonly Shape[] | undefined;
const GARBAGE = [{ owns: 1, words: 1 }, { words: 7 }, { owns: 2, words: 28 }, { words: 127 }].map(shape);
/** In one go: enough to fill a nursery, so that a collector runs by itself in the middle of the program. */
const MOST_GARBAGE = { log2Nodes: 14, words: 2 ** 19 };
const MOST_LIVE = 40;
const MOST_SCOPES = 4;

class Leaving extends Error {}

/** Runs a random program on a strategy and on the model side by side. */
export class Interpreter {
  /** The actions that were legal when their turn came, and so were run. */
  operations = 0;
  private readonly comparison: ModelComparison;
  private readonly shapes: readonly Shape[];
  /** The nodes made in each open scope. */
  private readonly made = [0];
  private hasForgotten = false;
  private position = 0;
  private entropy = 0;
  private names = 0;

  /** @param trace Receives a line for each operation. */
  constructor(
    private readonly bed: TestBed,
    private readonly program: RandomProgram,
    private readonly trace?: string[],
  ) {
    this.comparison = new ModelComparison(bed, (line) => this.begin(line));
    this.shapes = program.pointing ? POINTING : PLAIN;
    if (bed.lacks.destructors) return;
    holders ??= PLAIN.slice(0, 3).map(ticketed);
    this.shapes = [...this.shapes, ...holders];
  }

  run(): void {
    this.bed.run(() => {
      this.runScope();
      this.verify();
      for (const held of [...this.comparison.held]) this.drop(held);
      this.verify();
    });
  }

  private get depth(): number {
    return this.made.length - 1;
  }

  private choose(count: number): number {
    // A share of the count, so that a step picks much the same when shrinking has removed others.
    this.entropy = mix(mix(this.entropy, 0), 1);
    return Math.floor(((this.entropy >>> 0) / 2 ** 32) * count);
  }

  private begin(line: string): void {
    this.operations++;
    this.bed.step(line);
    this.trace?.push(`${"  ".repeat(this.depth)}${line}`);
  }

  private runScope(): void {
    const { steps } = this.program;
    while (this.position < steps.length) {
      const [action, entropy] = steps[this.position++];
      this.entropy = entropy;
      if (action === "leave" && this.depth > 0) return;
      if (action === "enter") this.enter();
      else if (action === "create" || this.comparison.held.length === 0) this.create();
      else if (action === "drop") this.drop(this.anyHeld());
      else if (action !== "leave") this[action]();
    }
  }

  private anyHeld(): Paired<Owned> {
    return this.comparison.held[this.choose(this.comparison.held.length)];
  }

  /** Of either sign and any width, so that some look like an address, a header or a mark. */
  private anyWord(): number {
    return this.choose(2 ** 32) >> this.choose(32);
  }

  private anyBorrowed(): Paired<Borrowed> {
    let at: Paired<Borrowed> = this.anyHeld();
    for (let steps = this.choose(4); steps > 0 && at.node.shape.owning > 0; steps--) {
      const slot = this.choose(at.node.shape.owning);
      const node = at.node.links[slot];
      if (!node) continue;
      const reference = this.bed.c.child(at.reference, slot);
      demand(reference, `link ${slot} of ${at.node.name} is empty, but should hold ${node.name}`);
      at = { reference, node };
    }
    return at;
  }

  private create(): void {
    const { c } = this.bed;
    const type = this.shapes[this.choose(this.shapes.length)];
    const name = `n${++this.names}`;
    this.begin(
      `${name} = create(${type.owning} owning, ${type.links - type.owning} non-owning, ${type.slots - type.links} data${type.destructor ? ", a destructor" : ""})`,
    );
    const reference = c.create(type);
    const words: number[] = [];
    if (type.destructor) this.bed.ledger.acquire(c, reference);
    // The last word of a node with a destructor is the ledger's.
    for (let slot = type.links; slot < type.slots - (type.destructor ? 1 : 0); slot++) {
      words.push(this.anyWord());
      c.write(reference, slot, words[words.length - 1]);
    }
    const node = { name, shape: type, depth: this.depth, links: new Array(type.links).fill(undefined), words };
    this.comparison.held.push({ reference, node });
    this.made[this.depth]++;
  }

  private write(): void {
    const { reference, node } = this.anyBorrowed();
    if (node.words.length === 0) return;
    const [index, value] = [this.choose(node.words.length), this.anyWord()];
    const slot = node.shape.links + index;
    this.begin(`write(${node.name}, ${slot}, ${value})`);
    demandEqual(this.bed.c.read(reference, slot), node.words[index], `word ${index} of ${node.name}`);
    this.bed.c.write(reference, slot, value);
    node.words[index] = value;
  }

  /** What programs do most, and what a write barrier is for: a new node goes straight into a link of an older one. */
  private store(): void {
    const holders = this.comparison.held.filter(({ node }) => node.shape.links > 0);
    if (holders.length > 0) this.storeIn(holders[this.choose(holders.length)]);
  }

  /** The new node may have new nodes of its own. */
  private storeIn(holder: Paired<Owned>): void {
    this.create();
    const fresh = this.comparison.held[this.comparison.held.length - 1];
    if (fresh.node.shape.links > 0 && this.choose(2) === 0) this.storeIn(fresh);
    if (this.choose(holder.node.shape.links) < holder.node.shape.owning) {
      this.attach(holder, fresh);
      return;
    }
    this.point(holder, fresh);
    this.drop(fresh);
  }

  private attach(parent = this.anyBorrowed(), child = this.anyHeld()): void {
    const { c, capabilities } = this.bed;
    if (parent.node.shape.owning === 0 || child.node.depth > parent.node.depth) return;
    const mayCycle = capabilities.reclaimsCycles && capabilities.share === "alias";
    if (!mayCycle && ownedBy([child.node]).has(parent.node)) return;
    const slot = this.choose(parent.node.shape.owning);
    this.begin(`attach(${parent.node.name}, ${slot}, ${child.node.name})`);
    c.attach(parent.reference, slot, child.reference);
    parent.node.links[slot] = child.node;
    this.letGo(child);
  }

  private detach(): void {
    const { reference: parent, node } = this.anyBorrowed();
    if (node.shape.owning === 0) return;
    const slot = this.choose(node.shape.owning);
    const child = node.links[slot];
    this.begin(`${child?.name ?? "nothing"} = detach(${node.name}, ${slot})`);
    const reference = this.bed.c.detach(parent, slot);
    demandEqual(reference !== NONE, child !== undefined, "whether detach() returns a node");
    node.links[slot] = undefined;
    if (reference && child) this.comparison.held.push({ reference, node: child });
  }

  private point({ reference, node } = this.anyBorrowed(), target = this.anyBorrowed()): void {
    const { owning, links } = node.shape;
    if (links === owning || target.node.depth > node.depth) return;
    const slot = owning + this.choose(links - owning);
    this.begin(`point(${node.name}, ${slot}, ${target.node.name})`);
    this.bed.c.point(reference, slot, target.reference);
    node.links[slot] = target.node;
  }

  private share(): void {
    const { c, capabilities } = this.bed;
    if (capabilities.share !== "alias") {
      this.copy(capabilities.share === "copy" ? "share" : "copy");
      return;
    }
    const { reference, node } = this.anyBorrowed();
    this.begin(`share(${node.name})`);
    this.comparison.held.push({ reference: c.share(reference), node });
  }

  private copy(operation: "copy" | "share" = "copy"): void {
    if (this.comparison.live().size > MOST_LIVE) return;
    const { reference, node } = this.anyBorrowed();
    if (!this.bed.capabilities.linksExpire || this.choose(2) === 0) this.comparison.clearDanglingLinks(ownedBy([node]));
    const twins = copyOf(node, this.depth, () => `n${++this.names}`);
    const twin = twins.get(node) as ModelNode;
    this.begin(`${twin.name} = ${operation}(${node.name})`);
    this.comparison.held.push({ reference: this.bed.c[operation](reference), node: twin });
    this.made[this.depth] += twins.size;
  }

  private drop(held: Paired<Owned>): void {
    this.begin(`drop(${held.node.name})`);
    this.bed.c.drop(held.reference);
    this.letGo(held);
  }

  private letGo(held: Paired<Owned>): void {
    this.comparison.held.splice(this.comparison.held.indexOf(held), 1);
  }

  /** A held node that may leave the innermost scope: whether it is moved or copied then must make no difference. */
  private anyResult(inner: readonly Paired<Owned>[]): Paired<Owned> | undefined {
    const fit = inner.filter(({ node }) => [...ownedBy([node])].every(({ depth }) => depth === this.depth));
    return fit.length > 0 ? fit[this.choose(fit.length)] : undefined;
  }

  private enter(): void {
    if (this.depth === MOST_SCOPES) return;
    const { c, capabilities, lacks } = this.bed;
    const { comparison } = this;
    const [throws, forgets] = [this.choose(3) === 0, capabilities.scopeCleanup && this.choose(2) === 0];
    // What is forgotten dies with the scope, and a result must not point at it then.
    const returns = !lacks.results && !(forgets && this.program.pointing) && this.choose(2) === 0;
    let result: Paired<Owned> | undefined;
    const body = (): Owned | None => {
      this.runScope();
      const own = comparison.held.filter(({ node }) => node.depth === this.depth);
      result = returns && !throws ? this.anyResult(own) : undefined;
      const inner = own.filter((held) => held !== result);
      if (forgets) comparison.held = comparison.held.filter((held) => !inner.includes(held));
      else for (const held of inner) this.drop(held);
      if (result) comparison.clearDanglingLinks(ownedBy([result.node]));
      this.hasForgotten ||= forgets && inner.length > 0;
      this.made.pop();
      const way = throws ? "throw" : `return${result ? ` of ${result.node.name}` : ""}`;
      this.begin(`leave the scope by ${way}${forgets ? ", with what it still holds" : ""}`);
      if (throws) throw new Leaving();
      return result?.reference ?? NONE;
    };
    this.begin(returns ? "enter a scope with a result" : "enter a scope");
    this.made.push(0);
    try {
      const reference = returns ? scopeReturning(c, body) : c.scope(body);
      if (result) this.receive(result, reference);
    } catch (error) {
      if (!(error instanceof Leaving)) throw error;
    }
  }

  private receive(result: Paired<Owned>, reference: Owned | None): void {
    const { held } = this.comparison;
    demand(reference, `the scope gave back nothing in place of ${result.node.name}`);
    held[held.indexOf(result)] = { reference, node: result.node };
    for (const node of ownedBy([result.node])) {
      node.depth = this.depth;
      this.made[this.depth]++;
    }
  }

  private churn(): void {
    if (!this.program.churns) return;
    const { c, capabilities } = this.bed;
    const type = GARBAGE[this.choose(GARBAGE.length)];
    const nodes = Math.min(2 ** this.choose(MOST_GARBAGE.log2Nodes + 1), Math.floor(MOST_GARBAGE.words / type.slots));
    this.begin(`create and drop ${nodes} nodes of ${type.slots} words`);
    const body = (): void => {
      for (let made = 0; made < nodes; made++) c.drop(c.create(type));
    };
    if (capabilities.reclaim === "scope") c.scope(body);
    else body();
  }

  private look(): void {
    this.begin("compare with the model");
    this.comparison.verify();
  }

  private verify(): void {
    const { bed, comparison } = this;
    const { lazyCopy, reclaim } = bed.capabilities;
    if (bed.capabilities.linksExpire || this.choose(2) === 0) comparison.clearDanglingLinks();
    this.begin("settle(), and compare with the model");
    bed.c.settle();
    // A lazy copy stands in for an older node, so a forgotten one may last until an outer scope ends.
    // A collector may keep what a link that dangles leads to.
    if (!(lazyCopy && this.hasForgotten) && !comparison.hasDanglingLinks()) {
      const live = [...comparison.live()];
      bed.demandLive(live.length, "after settle()");
      bed.demandOpen(live.filter(({ shape }) => shape.destructor).length, "after settle()");
    }
    if (reclaim === "scope" && showsNodes(bed.capabilities)) {
      const made = this.made.reduce((sum, count) => sum + count);
      demandEqual(bed.heap.accounts.liveNodes, made, "the number of live nodes");
    }
    comparison.verify();
  }
}
