import type { Container, None, Owned } from "../../strategies/container.js";
import { shape } from "../../strategies/shape.js";
import { demandElement, type ElementOptions, type Places, places } from "./places.js";
import type { Storage } from "./storage.js";

/** One node whose owning links are the places. */
export interface FixedArrays extends Places {
  create(length: number, elementAt: (index: number) => Owned | None): Owned;
}

export function fixedArrays(c: Container, options: ElementOptions = {}): FixedArrays {
  const storage: Storage = {
    size: (array) => c.shapeOf(array).owning,
    holderOf: (array) => array,
    slotOf: (_, index) => index,
    scan(array, index, count, visit) {
      for (let at = index; at < index + count; at++) if (visit(c.peek(array, at)) === true) return;
    },
    visit(array, index, count, visit) {
      for (let at = index; at < index + count; at++) visit(array, at);
    },
  };
  return {
    ...places(c, storage, options),
    create(length, elementAt) {
      const array = c.create(shape({ owns: length }));
      try {
        for (let index = 0; index < length; index++) {
          const element = elementAt(index);
          demandElement(element, options);
          c.attach(array, index, element);
        }
      } catch (error) {
        c.drop(array);
        throw error;
      }
      return array;
    },
  };
}
