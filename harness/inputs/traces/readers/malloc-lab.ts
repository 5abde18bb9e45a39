import { Addresses } from "../addresses.js";
import { noteIfAny, type TraceReader, UNKNOWN_FREES } from "../reader.js";

// As the README of the traces of the CS:APP malloc lab has it. The four lines of the header differ between its editions,
// but the third is always the number of requests.
//
//     a ID BYTES     r ID BYTES     f ID

const HEADER = { lines: 4, requests: 2 };
const REQUEST = /^(?:([ar])\s+(\d{1,15})(?:\s+(\d{1,15}))?|f\s+(\d{1,15}|-1))$/;

export default {
  name: "rep",
  recognises: (head) => /^(\d+[ \t]*\n\s*){4}[arf][ \t]+-?\d/.test(head),
  open(builder) {
    // An id stands for an address, and its decimal digits are as good as any.
    const blocks = new Addresses(builder);
    const header: number[] = [];
    let [requests, surplus, unsized, bytes] = [0, 0, 0, 0];
    const keyOf = (id: string): string => id.replace(/^0+/, "");
    return {
      read(line) {
        if (header.length < HEADER.lines) return /^\d+$/.test(line) && header.push(Number(line)) > 0;
        const [, kind, id, given, freed] = REQUEST.exec(line) ?? [];
        if (kind === undefined && freed === undefined) return false;
        if (requests === header[HEADER.requests]) return ++surplus > 0;
        requests++;
        if (given !== undefined) bytes = Number(given);
        else if (kind) unsized++;
        // The id -1 is a null pointer.
        if (freed === "-1") return true;
        const key = keyOf(freed ?? id);
        const isResized = kind === "r" && blocks.isLive(key);
        if (freed !== undefined || isResized) blocks.free(key);
        if (kind && !(isResized && bytes === 0)) blocks.allocate(key, bytes, { isReplacedFreed: false });
        return true;
      },
      isWhole(line) {
        const [, , , given, freed] = REQUEST.exec(line) ?? [];
        return requests + 1 === header[HEADER.requests] && (freed ? blocks.isLive(keyOf(freed)) : given !== undefined);
      },
      notes: () => [
        ...(requests < header[HEADER.requests]
          ? [`Its header promises ${header[HEADER.requests]} requests, but it holds ${requests}: it may be cut off.`]
          : []),
        ...noteIfAny(surplus, "Skipped requests past the count in its header, as the lab's driver does"),
        ...noteIfAny(unsized, "Requests without a size, which take the size before them, as in the lab's driver"),
        ...noteIfAny(blocks.unknownFrees, UNKNOWN_FREES),
        ...noteIfAny(blocks.repeats, "Blocks that were lost, since their id was allocated again"),
      ],
    };
  },
} satisfies TraceReader;
