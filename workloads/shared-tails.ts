import { type Borrowed, NONE, type None, type Owned, type Seen } from "../strategies/container.js";
import { layout, shape } from "../strategies/shape.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { defineWorkload, type WorkloadParams } from "./workload.js";

const { shape: OWNING, TAIL, OTHER, VALUE } = layout({ owns: ["TAIL", "OTHER"], words: ["VALUE"] });
/** The same slots, for strategies that cannot share. */
const POINTING = shape({ points: 2, words: 1 });

/** A list is one new node in front of one of the latest lists, so that tails grow with the size. */
const RECENT = 64;
/** The nodes that are read from the front of each list. Reading whole lists would hide the cost of sharing. */
const READ_DEPTH = 8;

/** Each node's two links, as indexes of earlier nodes or -1: first the lists, then a ladder of diamonds. */
function plan({ size, seed }: WorkloadParams): [tail: number, other: number][] {
  const random = new Random(seed);
  const lists = Array.from({ length: size }, (_, node): [number, number] => [
    node === 0 ? -1 : node - 1 - random.below(Math.min(node, RECENT)),
    -1,
  ]);
  // Both links of a rung lead to the rung below, so a tree that spells it out doubles with every rung.
  const rungs = Array.from({ length: Math.floor(Math.log2(size)) }, (_, rung): [number, number] =>
    rung === 0 ? [-1, -1] : [size + rung - 1, size + rung - 1],
  );
  return lists.concat(rungs);
}

export default defineWorkload({
  name: "shared-tails",
  reveals: "Lists that share their tails, and a DAG: sharing is nearly free, and deep copies multiply the memory.",
  size: { default: 4_000, unit: "lists" },
  phases: ["build", "read", "destroy"],
  form: ({ share }) => ({ alias: "shared nodes", copy: "copied nodes", none: "owner table" })[share],

  expected(params) {
    const links = plan(params);
    let checksum = 0;
    for (let head = 0; head < links.length; head++) {
      for (let at = head, depth = 0; at >= 0 && depth < READ_DEPTH; depth++) {
        checksum = fold(checksum, at);
        at = links[at][depth % 2 === 1 && links[at][1] >= 0 ? 1 : 0];
      }
    }
    return checksum;
  },

  prepare(c, params, { share }) {
    const links = Int32Array.from(plan(params).flat());
    const count = links.length >> 1;
    const TABLE = shape({ owns: count });
    const points = share === "none";
    const next = (node: Seen, slot: number): Seen | None => (points ? c.follow(node, slot) : c.peek(node, slot));
    const link = (table: Borrowed, node: Borrowed, slot: number, target: number): void => {
      if (target < 0) return;
      if (points) c.point(node, slot, c.child(table, target));
      else c.attach(node, slot, c.share(c.peek(table, target) as Seen));
    };

    return (nextPhase) => {
      const table = c.create(TABLE);
      for (let index = 0; index < count; index++) {
        const node: Owned = c.create(points ? POINTING : OWNING);
        c.write(node, VALUE, index);
        link(table, node, TAIL, links[2 * index]);
        link(table, node, OTHER, links[2 * index + 1]);
        c.attach(table, index, node);
      }
      nextPhase();
      let checksum = 0;
      for (let head = 0; head < count; head++) {
        let at = c.peek(table, head);
        for (let depth = 0; at && depth < READ_DEPTH; depth++) {
          checksum = fold(checksum, c.read(at, VALUE));
          at = (depth % 2 === 1 ? next(at, OTHER) : NONE) || next(at, TAIL);
        }
      }
      nextPhase();
      c.drop(table);
      return checksum;
    };
  },
});
