import { Addresses } from "../addresses.js";
import { noteIfAny, REUSED, type TraceReader, UNKNOWN_FREES } from "../reader.js";

// As glibc's own mtrace script reads it. Each event may start with `@ CALLER`.
//
//     + ADDRESS SIZE     - ADDRESS       malloc and free
//     < ADDRESS          > ADDRESS SIZE  the two halves of a realloc
//     ! ADDRESS SIZE                     a realloc that failed

const EVENT = /^(?:@\s(.*?)\s)?([-+<>!])\s+(?:0x([\da-f]{1,16})|\(nil\))(?:\s+(?:0x([\da-f]{1,16})|(0)))?$/i;
const CALLER = /^(?:(.*):)?(?:\((.*?)(?:[-+](?:0x)?[\da-f]+)?\))?\[0x([\da-f]+)\]$/i;
/** What is left of an event where two processes have written over each other. */
const TORN = /0x|@|\]|^x?[\da-f]+$/i;
const MARK = /^=\s+(Start|End)$/;

export default {
  name: "mtrace",
  recognises: (head) => /^(=[ \t]+Start\s*(\n|$)|@[ \t].*\][ \t]+[-+<>][ \t]+0x[\da-f]+)/.test(head),
  open(builder) {
    const addresses = new Addresses(builder);
    const stacks = new Map<string, number>();
    let [failures, torn] = [0, 0];
    const stackOf = (caller = ""): number => {
      if (!stacks.has(caller)) {
        const [, module = "", name = "", address] = CALLER.exec(caller) ?? [];
        const frames = address ? [{ function: name, file: "", line: 0, module, address }] : [];
        stacks.set(
          caller,
          builder.stacks.addStack(
            builder.stacks.addAddress(() => frames),
            0,
          ),
        );
      }
      return stacks.get(caller) as number;
    };
    return {
      read(line) {
        const event = EVENT.exec(line);
        if (!event) return MARK.test(line) || (TORN.test(line) && ++torn > 0);
        const [, caller, sign, address, size = event[5]] = event;
        const isFree = sign === "-" || sign === "<";
        if (isFree !== (size === undefined)) return ++torn > 0;
        if (sign === "!" || address === undefined) failures += isFree ? 0 : 1;
        else if (isFree) addresses.free(address);
        else {
          if (sign === ">") builder.resize();
          const stack = caller || stacks.size > 0 ? stackOf(caller) : 0;
          addresses.allocate(address, Number.parseInt(size, 16), { stack });
        }
        return true;
      },
      isWhole(line) {
        const [, , sign, address = ""] = EVENT.exec(line) ?? [];
        return MARK.test(line) || (sign === "-" && addresses.isLive(address));
      },
      linesAdvice:
        "mtrace records only the caller of malloc. addr2line -f -e PROGRAM ADDRESS gives its line, and heaptrack records whole stacks.",
      notes: () => [
        ...noteIfAny(torn, "Skipped lines that are torn, as when a forked process writes to the same log"),
        ...noteIfAny(addresses.unknownFrees, UNKNOWN_FREES),
        ...noteIfAny(addresses.repeats, REUSED),
        ...noteIfAny(failures, "Skipped allocations that failed"),
      ],
    };
  },
} satisfies TraceReader;
