import { InputError } from "../../../system/files/input-error.js";
import { scrub } from "../../../system/privacy.js";
import { Addresses } from "../addresses.js";
import { Column } from "../column.js";
import { noteIfAny, REUSED, type TraceReader, UNKNOWN_FREES } from "../reader.js";
import type { Recorded } from "../stacks.js";

// As heaptrack's own accumulatedtracedata.cpp reads it. All numbers are hexadecimal.
//
//     v VERSION FORMAT
//     s LENGTH TEXT      the next string, numbered from 1. Before format 3 it has no length
//     i ADDRESS MODULE [FUNCTION [FILE LINE]]...    the next place in the code, and the functions that it is inlined into
//     t PLACE CALLER     the next stack, numbered from 1
//     a SIZE STACK       the next kind of block, numbered from 0
//     + KIND             - KIND
//
// Format 0, and a recording with --raw, have `+ SIZE STACK ADDRESS` and `- ADDRESS` instead. A realloc is a free and an allocation.

const NEWEST_FORMAT = 3;
const LONGEST_COMMAND = 200;
const VERSION = /^v\s+([\da-f]+)(?:\s+([\da-f]+))?$/i;
const ONE_NUMBER = /^[-+]\s+([\da-f]{1,16})$/i;
const KIND = /^a\s+([\da-f]{1,13})\s+([\da-f]+)$/i;
const PLACE = /^i(\s+[\da-f]+){2,}$/i;
const STACK = /^t\s+([\da-f]+)\s+([\da-f]+)$/i;
/** What heaptrack writes after the command line, which may have line breaks. */
const AFTER_COMMAND = /^(I [\da-f]+ [\da-f]+|[sxm] [\da-f]+ \S.*|[ait+] [\da-f]+ [\da-f]+.*|A)$/;
/** Before format 3, a string has no length to tell it by. */
const BARE_STRING = /^s /;
const RAW_ALLOCATION = /^\+\s+([\da-f]{1,13})\s+([\da-f]+)\s+([\da-f]{1,16})$/i;
/** Strings, stacks, code addresses, modules, times, sizes of the process, its command line and comments. */
const OTHER = /^([stimxcRXIAS](\s|$)|#)/;

const hex = (digits: string): number => Number.parseInt(digits, 16);

export default {
  name: "heaptrack",
  recognises: (head) => /^v[ \t]+[\da-f]{5,6}([ \t]+[\da-f]+)?\s*\n\s*[a-zA-Z][ \t]/.test(head),
  open(builder) {
    const addresses = new Addresses(builder);
    builder.hidesResizes = true;
    const sizes: number[] = [];
    /** The live blocks of each kind are a list, which starts with the newest. Both have a slot + 1. */
    const [newest, older] = [new Column(), new Column()];
    const [stackOfKind, strings]: [number[], string[]] = [[], [""]];
    let [isRaw, isAttached, isInCommand, unknownFrees] = [false, false, false, 0];
    let version: number | undefined;

    const change = (isFree: boolean, kind: number): boolean => {
      if (kind >= sizes.length) throw new InputError("it names a kind of block that no earlier line describes");
      const first = newest.get(kind);
      if (!isFree) {
        const slot = builder.allocate(sizes[kind], stackOfKind[kind]);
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
      if (version !== undefined) throw new InputError("a second recording starts here: keep one in a file");
      if (hex(format) > NEWEST_FORMAT)
        throw new InputError(`it has heaptrack's format ${hex(format)}, and ownbench reads up to ${NEWEST_FORMAT}`);
      version = hex(format);
    };

    const framesOf = (line: string): Recorded[] => {
      const [, address, module, ...rest] = line.split(/\s+/);
      const text = (index = "0"): string => strings[hex(index)] ?? "";
      return Array.from({ length: Math.ceil(rest.length / 3) || 1 }, (_, frame) => {
        const [name, file, number = "0"] = rest.slice(3 * frame);
        return { function: text(name), file: text(file), line: hex(number), module: text(module), address };
      });
    };

    /** A raw recording has no places, and its stacks are of no use without them. */
    let hasPlaces = false;
    const describe = (line: string): boolean => {
      const stack = STACK.exec(line);
      if (stack && hasPlaces) builder.stacks.addStack(hex(stack[1]), hex(stack[2]));
      else if (PLACE.test(line) && line[0] === "i") hasPlaces = builder.stacks.addAddress(() => framesOf(line)) > 0;
      else if (line[0] === "s") strings.push(line.replace((version ?? 0) >= 3 ? /^s\s*[\da-f]*\s?/ : /^s\s?/, ""));
      isAttached ||= line[0] === "A";
      isInCommand = line[0] === "X";
      if (isInCommand) builder.command = scrub(line.slice(1).trim()).slice(0, LONGEST_COMMAND);
      return true;
    };

    return {
      read(line) {
        if (isInCommand && !AFTER_COMMAND.test(line) && !((version ?? 0) < 3 && BARE_STRING.test(line))) return true;
        isInCommand = false;
        const one = ONE_NUMBER.exec(line);
        if (one && sizes.length > 0) return change(line[0] === "-", hex(one[1]));
        const [kind, raw, first] = [KIND, RAW_ALLOCATION, VERSION].map((pattern) => pattern.exec(line));
        if (one && line[0] === "-") addresses.free(one[1]);
        else if (kind && !isRaw) stackOfKind[sizes.push(hex(kind[1])) - 1] = hex(kind[2]);
        else if (raw && sizes.length === 0) {
          isRaw = true;
          addresses.allocate(raw[3], hex(raw[1]), { stack: hex(raw[2]) });
        } else if (first) readVersion(first[2]);
        else return OTHER.test(line) && describe(line);
        return true;
      },
      linesAdvice:
        "Its busiest site has no line. Build the program with debug information, such as -g or cargo's debug = true, and record it again.",
      isWhole(line) {
        const [, kind] = ONE_NUMBER.exec(line) ?? [];
        // It is whole if one more digit could name no kind.
        return kind === undefined || isRaw ? OTHER.test(line) : hex(kind) === 0 || 16 * hex(kind) >= sizes.length;
      },
      notes: () => [
        ...(isRaw && !hasPlaces
          ? [
              "A raw recording has no names. For its call sites, interpret it where it was recorded: zstd -dc FILE | /usr/lib/heaptrack/libexec/heaptrack_interpret > NEW",
            ]
          : []),
        ...(isRaw
          ? []
          : [
              "heaptrack does not say which block of one size and call stack is freed. The newest is taken, which affects only the lifetimes.",
            ]),
        ...(/^(\S*\/)?cargo /.test(builder.command ?? "")
          ? ["This is a recording of cargo, and not of your program. Record target/release/NAME itself."]
          : []),
        ...(isAttached
          ? ["heaptrack was attached to a running program, so the blocks from before that are missing."]
          : []),
        ...noteIfAny(addresses.repeats, REUSED),
        ...noteIfAny(unknownFrees + addresses.unknownFrees, UNKNOWN_FREES),
      ],
    };
  },
} satisfies TraceReader;
