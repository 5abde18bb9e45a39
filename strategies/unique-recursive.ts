import { destructors } from "./destructor.js";
import { defineStrategy } from "./strategy.js";
import unique, { Unique } from "./unique.js";

/** The call stack is its work stack, and is charged at the least that a frame holds: a node and a place in it. */
const FRAME_BYTES = 8;
const DESTRUCTORS = destructors;

/** What a C++ compiler writes by default: each destructor and copy constructor calls those of its members. */
class UniqueRecursive extends Unique {
  private deepest = 0;
  private readonly descend = (node: number): void => this.copier.copyChildren(node, this.descend);

  protected override destroy(root: number): void {
    if (DESTRUCTORS.exist) this.unwinding.through(() => this.destroyBelow(root, 1));
    else this.destroyBelow(root, 1);
  }

  private destroyBelow(node: number, depth: number): void {
    if (depth > this.deepest) {
      this.deepest = depth;
      this.heap.charge(FRAME_BYTES);
    }
    const { heap } = this;
    if (DESTRUCTORS.exist) this.runDestructor(node, heap.words[node - 1]);
    const end = node + this.shapeOf(node).owning;
    for (let at = node; at < end; at++) {
      if (heap.words[at] !== 0) this.destroyBelow(heap.words[at], depth + 1);
    }
    this.dispose(node, heap.words[node - 1]);
  }

  override copy(node: number): number {
    return this.copier.copy(node, this.descend);
  }
}

export default defineStrategy({
  name: "unique-recursive",
  summary: "As unique, but drop and copy recurse like a default C++ destructor",
  capabilities: unique.capabilities,
  create: (heap) => new UniqueRecursive(heap),
});
