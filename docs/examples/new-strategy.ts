// Check it:    ownbench check -s ./new-strategy.ts
// Measure it:  ownbench run -s manual,./new-strategy.ts
import { defineStrategy, LinearContainer } from "ownbench";

/**
 * LinearContainer keeps nodes in `this.heap` and has every operation but one. A handle is a node's address.
 * As it stands this is manual memory management. To make it yours, override any of
 *
 *   allocate(shape), dispose(node, header)   where a node's block comes from, and where it goes
 *   share(node), disown(link)                what a second owner gets, and whether a child dies with its parent
 *   scope(body), settle(), reset()           lifetimes, work that was put off, and state between iterations
 *
 * The base runs a node's destructor before its block goes, and moves or copies the result of `scopeReturning` out of
 * its scope. Any allocation may replace `this.heap.words`, so never keep it across one.
 */
class MyContainer extends LinearContainer {
  /** An owner gives up a node: the program dropped it, or a link was overwritten. */
  protected release(node: number): void {
    // Frees the node and all that it owns, in a loop.
    this.destroy(node);
  }
}

export default defineStrategy({
  name: "new-strategy",
  summary: "Frees a node as soon as its one owner lets go",
  // Structures choose their form by these, and `ownbench check` holds you to them.
  capabilities: {
    share: "none", // or "alias" for the same node, or "copy"
    reclaim: "drop", // or "scope", if memory comes back only when a scope ends
    scopeCleanup: false, // whether leaving a scope drops what is still held
    reclaimsCycles: false,
    destructors: true, // whether it keeps the rules for destructors, and for results that leave a scope
  },
  create: (heap) => new MyContainer(heap),
});
