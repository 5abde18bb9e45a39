import { defineStrategy } from "./strategy.js";
import unique, { Unique } from "./unique.js";

/** What a C++ compiler writes by default: each destructor and copy constructor calls those of its members. */
class UniqueRecursive extends Unique {
  private readonly descend = (node: number): void => this.copier.copyChildren(node, this.descend);

  protected override destroy(node: number): void {
    const { words } = this.heap;
    const end = node + this.shapeOf(node).owning;
    for (let at = node; at < end; at++) {
      if (words[at] !== 0) this.destroy(words[at]);
    }
    this.dispose(node, words[node - 1]);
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
