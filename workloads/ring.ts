import type { Borrowed, Owned, Seen } from "../strategies/container.js";
import { layout, shape } from "../strategies/shape.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { sortedKeysChecksum } from "./sorted-insert.js";
import { defineWorkload } from "./workload.js";

const { shape: ITEM, NEXT, KEY } = layout({ owns: ["NEXT"], words: ["KEY"] });
/** The same slots, for a node whose link closes the ring without owning. */
const CLOSING = shape({ points: 1, words: 1 });
/** The ring starts with two sentinels, below and above every key. The link from the upper to the lower closes it. */
const [BELOW_ALL, ABOVE_ALL] = [-1, 2 ** 30];

export default defineWorkload({
  name: "ring",
  reveals:
    "A cycle by design: where the closing link owns, dropping the ring frees nothing unless something traces it.",
  size: { default: 2_000, unit: "keys" },
  phases: ["insert", "walk", "teardown"],
  form: ({ share }) => (share === "alias" ? "owning ring" : "non-owning closing link"),
  expected: sortedKeysChecksum,

  prepare(c, { size, seed }, { share }) {
    const owns = share === "alias";

    const emptyRing = (): Owned => {
      const first = c.create(ITEM);
      const last = c.create(owns ? ITEM : CLOSING);
      c.write(first, KEY, BELOW_ALL);
      c.write(last, KEY, ABOVE_ALL);
      if (owns) c.attach(last, NEXT, c.share(first));
      else c.point(last, NEXT, first);
      c.attach(first, NEXT, last);
      return first;
    };

    const insert = (ring: Borrowed, key: number): void => {
      let before = ring;
      for (let at = c.child(ring, NEXT) as Borrowed; c.read(at, KEY) < key; at = c.child(at, NEXT) as Borrowed)
        before = at;
      const item = c.create(ITEM);
      c.write(item, KEY, key);
      c.attach(item, NEXT, c.detach(before, NEXT));
      c.attach(before, NEXT, item);
    };

    const goRound = (ring: Seen): number => {
      let checksum = 0;
      let at = c.peek(ring, NEXT) as Seen;
      for (; c.read(at, KEY) !== ABOVE_ALL; at = c.peek(at, NEXT) as Seen) checksum = fold(checksum, c.read(at, KEY));
      const closed = (owns ? c.peek(at, NEXT) : c.follow(at, NEXT)) === ring;
      return closed ? checksum : ~checksum;
    };

    return (nextPhase) => {
      const random = new Random(seed);
      const ring = emptyRing();
      for (let i = 0; i < size; i++) insert(ring, random.next());
      nextPhase();
      const checksum = goRound(ring);
      nextPhase();
      c.drop(ring);
      return checksum;
    };
  },
});
