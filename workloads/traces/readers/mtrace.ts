import { Addresses } from "../addresses.js";
import { noteIfAny, type TraceReader, UNKNOWN_FREES } from "../reader.js";

// As glibc's own mtrace script reads it. Each event may start with `@ CALLER`.
//
//     + ADDRESS SIZE     - ADDRESS       malloc and free
//     < ADDRESS          > ADDRESS SIZE  the two halves of a realloc
//     ! ADDRESS SIZE                     a realloc that failed

const EVENT = /^(?:@\s.*?\s)?([-+<>!])\s+(?:0x([\da-f]{1,16})|\(nil\))(?:\s+(?:0x([\da-f]{1,16})|(0)))?$/i;
const MARK = /^=\s+(Start|End)$/;

export default {
  name: "mtrace",
  recognises: (head) => /^(=[ \t]+Start\s*(\n|$)|@[ \t].*\][ \t]+[-+<>][ \t]+0x[\da-f]+)/.test(head),
  open(builder) {
    const addresses = new Addresses(builder);
    let failures = 0;
    return {
      read(line) {
        const event = EVENT.exec(line);
        if (!event) return MARK.test(line);
        const [, sign, address, size = event[4]] = event;
        const isFree = sign === "-" || sign === "<";
        if (isFree !== (size === undefined)) return false;
        if (sign === "!" || address === undefined) failures += isFree ? 0 : 1;
        else if (isFree) addresses.free(address);
        else addresses.allocate(address, Number.parseInt(size, 16));
        return true;
      },
      isWhole(line) {
        const [, sign, address = ""] = EVENT.exec(line) ?? [];
        return MARK.test(line) || (sign === "-" && addresses.isLive(address));
      },
      notes: () => [
        ...noteIfAny(addresses.unknownFrees, UNKNOWN_FREES),
        ...noteIfAny(addresses.repeats, "Blocks taken as freed, since their address was given out again"),
        ...noteIfAny(failures, "Skipped allocations that failed"),
      ],
    };
  },
} satisfies TraceReader;
