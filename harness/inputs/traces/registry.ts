import type { TraceReader } from "./reader.js";
import heaptrack from "./readers/heaptrack.js";
import mallocLab from "./readers/malloc-lab.js";
import mtrace from "./readers/mtrace.js";

export const traceReaders: readonly TraceReader[] = [heaptrack, mtrace, mallocLab];
