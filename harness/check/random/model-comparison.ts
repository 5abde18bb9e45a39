import { type Borrowed, NONE, type Owned, type Seen } from "../../../strategies/container.js";
import { demand, demandEqual } from "../demands.js";
import type { TestBed } from "../test-bed.js";
import { type ModelNode, ownedBy } from "./model.js";

export interface Paired<Reference> {
  readonly reference: Reference;
  readonly node: ModelNode;
}

/** The references that a program holds, each beside its node in the model. */
export class ModelComparison {
  held: Paired<Owned>[] = [];

  /** @param begin Is told of each operation that it adds to the program. */
  constructor(
    private readonly bed: TestBed,
    private readonly begin: (line: string) => void,
  ) {}

  live(): Set<ModelNode> {
    return ownedBy(this.held.map(({ node }) => node));
  }

  /** Whether one of these nodes has a non-owning link whose target has died. */
  hasDanglingLinks(among?: ReadonlySet<ModelNode>): boolean {
    const live = this.live();
    return [...(among ?? live)].some(({ links }) => links.some((link) => link && !live.has(link)));
  }

  /** A legal program must clear such links before it copies them. Where links expire, they must read as empty by then. */
  clearDanglingLinks(among?: ReadonlySet<ModelNode>): void {
    const { c, capabilities } = this.bed;
    if (!this.hasDanglingLinks(among)) return;
    const live = this.live();
    if (capabilities.linksExpire) c.settle();
    for (const [node, reference] of this.references<Borrowed>((parent, slot) => c.child(parent, slot) as Borrowed)) {
      for (const [slot, link] of node.links.entries()) {
        if (!link || live.has(link) || among?.has(node) === false) continue;
        if (capabilities.linksExpire)
          demandEqual(c.follow(reference, slot), NONE, `the expired link ${slot} of ${node.name}`);
        this.begin(`point(${node.name}, ${slot}, nothing)`);
        c.point(reference, slot, NONE);
        node.links[slot] = undefined;
      }
    }
  }

  /** Compares every live node with the model. It follows no link that dangles. */
  verify(): void {
    const { c } = this.bed;
    const references = this.references<Seen>((node, slot) => c.peek(node, slot) as Seen);
    for (const [{ name, shape, links, words }, reference] of references) {
      demand(c.shapeOf(reference) === shape, `${name} has the wrong shape`);
      if (shape.destructor) demand(this.bed.ledger.isOpen(c, reference), `the destructor of ${name} has run too soon`);
      for (const [index, word] of words.entries())
        demandEqual(c.read(reference, shape.links + index), word, `word ${index} of ${name}`);
      for (const [slot, link] of links.entries()) {
        if (link && !references.has(link)) continue;
        const actual = slot < shape.owning ? c.peek(reference, slot) : c.follow(reference, slot);
        demand(
          actual === (link ? references.get(link) : NONE),
          `link ${slot} of ${name} should lead to ${link?.name ?? "nothing"}`,
        );
      }
    }
  }

  private references<Reference extends Seen>(
    descend: (node: Reference, slot: number) => Reference,
  ): Map<ModelNode, Reference> {
    const references = new Map(this.held.map(({ node, reference }) => [node, reference as Seen as Reference]));
    for (const [{ name, shape, links }, reference] of references) {
      for (let slot = 0; slot < shape.owning; slot++) {
        const link = links[slot];
        if (!link || references.has(link)) continue;
        const child = descend(reference, slot);
        demand(child, `link ${slot} of ${name} is empty, but should hold ${link.name}`);
        references.set(link, child);
      }
    }
    return references;
  }
}
