import type { Owned } from "../strategies/container.js";
import { fold } from "./common/checksum.js";
import { Random } from "./common/random.js";
import { circularLists, doublyLinkedLists, singlyLinkedLists } from "./structures/list.js";
import { records } from "./structures/records.js";
import type { Sequences } from "./structures/sequence.js";
import { defineWorkload, type WorkloadParams } from "./workload.js";

const ROUNDS = 4;

function startingValues({ size, seed }: WorkloadParams): number[] {
  const random = new Random(seed);
  return Array.from({ length: size + 2 * ROUNDS }, () => random.below(size));
}

/** Each round splits on another bit of the values, starting with odd from even. */
const hasBit = (value: number, round: number): boolean => ((value >> round) & 1) === 1;

export default defineWorkload({
  name: "list-surgery",
  reveals: "Relinking in singly linked, doubly linked and circular lists: many moves, and few allocations.",
  size: { default: 4_000, unit: "elements" },
  phases: ["build", "surgery", "destroy"],

  expected(params) {
    let values = startingValues(params);
    for (let round = 0; round < ROUNDS && values.length >= 2; round++) {
      values = values.slice(1, -1);
      if (values.includes(round)) values.splice(values.indexOf(round), 1);
      values = [...values.filter((v) => hasBit(v, round)), ...values.filter((v) => !hasBit(v, round))].reverse();
      const first = Math.floor(values.length / 3);
      values = [...values.slice(first), ...values.slice(0, first)];
    }
    return [...values, ...values, ...values].reduce(fold, 0);
  },

  prepare(c, params) {
    const kits = [singlyLinkedLists(c), doublyLinkedLists(c), circularLists(c)];
    const { make, valueOf: read, compare } = records(c);
    const values = startingValues(params);

    const operate = (kit: Sequences, list: Owned): void => {
      for (let round = 0; round < ROUNDS && kit.size(list) >= 2; round++) {
        c.drop(kit.popFront(list));
        c.drop(kit.popBack(list));
        const unwanted = make(round);
        kit.eraseValue(list, unwanted, compare);
        c.drop(unwanted);
        kit.partition(list, (element) => hasBit(read(element), round));
        kit.reverse(list);
        kit.rotate(list, Math.floor(kit.size(list) / 3));
      }
    };

    return (nextPhase) => {
      const lists = kits.map((kit) => {
        const list = kit.create();
        for (const value of values) kit.pushBack(list, make(value));
        return list;
      });
      nextPhase();
      let checksum = 0;
      kits.forEach((kit, index) => {
        operate(kit, lists[index]);
        kit.forEach(lists[index], (element) => {
          checksum = fold(checksum, read(element));
        });
      });
      nextPhase();
      for (const list of lists) c.drop(list);
      return checksum;
    };
  },
});
