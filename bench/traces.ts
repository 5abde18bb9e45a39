import { palette, print, tell } from "../harness/cli/output.js";
import { scratchPath, writeScratch } from "../harness/system/processes/scratch.js";
import { terminalTable } from "../reports/export/terminal-layout.js";
import { Random } from "../workloads/common/random.js";
import { type Inspected, scalingRow, timeInspect } from "./inspecting.js";

// What `inspect --json` takes on random traces: `npm run bench:traces`. Up to a tenth of their blocks are live at once.

const KINDS = 1000;
const EVENTS_AT_ONCE = 100_000;

interface Writer {
  head(events: number): string;
  allocate(block: number): string;
  free(block: number): string;
}

const bytesOf = (block: number): number => 8 + (block % KINDS);
const hex = (value: number): string => value.toString(16);
const addressOf = (block: number): string => `0x55d0${hex(16 * block).padStart(8, "0")}`;

/** Each kind of block has a function and a stack of its own. */
function kindLines(kind: number): string {
  const [name, number] = [`site${kind}`, hex(kind + 1)];
  return `s ${hex(name.length)} ${name}\ni ${number} 0 ${number}\nt ${number} 0\na ${hex(bytesOf(kind))} ${number}\n`;
}

const WRITERS: Readonly<Record<string, Writer>> = {
  heaptrack: {
    head: () => `v 10400 3\n${Array.from({ length: KINDS }, (_, kind) => kindLines(kind)).join("")}`,
    allocate: (block) => `+ ${hex(block % KINDS)}\n`,
    free: (block) => `- ${hex(block % KINDS)}\n`,
  },
  mtrace: {
    head: () => "= Start\n",
    allocate: (block) => `@ ./program:[0x1189] + ${addressOf(block)} 0x${hex(bytesOf(block))}\n`,
    free: (block) => `@ ./program:[0x11c2] - ${addressOf(block)}\n`,
  },
  rep: {
    head: (events) => `0\n${events}\n${events}\n1\n`,
    allocate: (block) => `a ${block} ${bytesOf(block)}\n`,
    free: (block) => `f ${block}\n`,
  },
};

function measure(format: string, events: number): Inspected {
  const { head, allocate, free } = WRITERS[format];
  const [random, isLive, path] = [new Random(1), new Uint8Array(events / 10), scratchPath("trace")];
  const next = (): string => {
    const block = random.below(isLive.length);
    isLive[block] ^= 1;
    return isLive[block] ? allocate(block) : free(block);
  };
  writeScratch(path, head(events));
  for (let done = 0; done < events; done += EVENTS_AT_ONCE)
    writeScratch(path, Array.from({ length: EVENTS_AT_ONCE }, next).join(""), "a");
  return timeInspect(path, { format, events });
}

const rows = Object.keys(WRITERS).map((format) => {
  tell(format);
  return scalingRow(format, measure(format, 1e6), measure(format, 1e7));
});
print(terminalTable({ columns: ["Format", "1,000,000 events", "10,000,000", "Factor", "Peak RSS"], rows }, palette));
