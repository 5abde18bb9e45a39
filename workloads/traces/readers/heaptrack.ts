import { InputError } from "../../inputs/input.js";
import { Addresses } from "../addresses.js";
import { Column } from "../column.js";
import { noteIfAny, type TraceReader, UNKNOWN_FREES } from "../reader.js";

// As heaptrack's own accumulatedtracedata.cpp reads it. All numbers are hexadecimal.
//
//     v VERSION FORMAT
//     a SIZE STACK       the next kind of block, numbered from 0
//     + KIND             - KIND
//
// A recording with --raw has `+ SIZE STACK ADDRESS` and `- ADDRESS` instead. A realloc is a free and an allocation.

const NEWEST_FORMAT = 3;
const VERSION = /^v\s+([\da-f]+)(?:\s+([\da-f]+))?$/i;
const ONE_NUMBER = /^[-+]\s+([\da-f]{1,16})$/i;
const KIND = /^a\s+([\da-f]{1,13})\s+[\da-f]+$/i;
const RAW_ALLOCATION = /^\+\s+([\da-f]{1,13})\s+[\da-f]+\s+([\da-f]{1,16})$/i;
/** Strings, stacks, code addresses, modules, times, sizes of the process, its command line and comments. */
const OTHER = /^([stimxcRXIAS](\s|$)|#)/;

const hex = (digits: string): number => Number.parseInt(digits, 16);

export default {
  name: "heaptrack",
  recognises: (head) => /^v[ \t]+[\da-f]{5,6}([ \t]+[\da-f]+)?\s*\n\s*[a-zA-Z][ \t]/.test(head),
  open(builder) {
    const addresses = new Addresses(builder);
    const sizes: number[] = [];
    /** The live blocks of each kind are a list, which starts with the newest. Both have a slot + 1. */
    const [newest, older] = [new Column(), new Column()];
    let [isRaw, hasVersion, unknownFrees] = [false, false, 0];

    const change = (isFree: boolean, kind: number): boolean => {
      if (kind >= sizes.length) throw new InputError("it names a kind of block that no earlier line describes");
      const first = newest.get(kind);
      if (!isFree) {
        const slot = builder.allocate(sizes[kind]);
        older.set(slot, first);
        newest.set(kind, slot + 1);
      } else if (first === 0) unknownFrees++;
      else {
        newest.set(kind, older.get(first - 1));
        builder.free(first - 1);
      }
      return true;
    };

    const readVersion = (format = "0"): void => {
      if (hasVersion) throw new InputError("a second recording starts here: keep one in a file");
      if (hex(format) > NEWEST_FORMAT)
        throw new InputError(`it has heaptrack's format ${hex(format)}, and ownbench reads up to ${NEWEST_FORMAT}`);
      hasVersion = true;
    };

    return {
      read(line) {
        const one = ONE_NUMBER.exec(line);
        if (one && sizes.length > 0) return change(line[0] === "-", hex(one[1]));
        const [kind, raw, version] = [KIND, RAW_ALLOCATION, VERSION].map((pattern) => pattern.exec(line));
        if (one && line[0] === "-") addresses.free(one[1]);
        else if (kind && !isRaw) sizes.push(hex(kind[1]));
        else if (raw && sizes.length === 0) {
          isRaw = true;
          addresses.allocate(raw[2], hex(raw[1]));
        } else if (version) readVersion(version[2]);
        else return OTHER.test(line);
        return true;
      },
      isWhole(line) {
        const [, kind] = ONE_NUMBER.exec(line) ?? [];
        // It is whole if one more digit could name no kind.
        return kind === undefined || isRaw ? OTHER.test(line) : hex(kind) === 0 || 16 * hex(kind) >= sizes.length;
      },
      notes: () => [
        ...(isRaw
          ? []
          : [
              "heaptrack does not say which block of one size and call stack is freed. The newest is taken, which affects only the lifetimes.",
            ]),
        ...noteIfAny(unknownFrees + addresses.unknownFrees, UNKNOWN_FREES),
      ],
    };
  },
} satisfies TraceReader;
