const { fstatSync, openSync, readSync } = process.getBuiltinModule("node:fs");
const { setFlagsFromString } = process.getBuiltinModule("node:v8");

/** Makes a function of one argument that calls one of V8's intrinsics. */
export function intrinsic(name: string): (target: unknown) => void {
  setFlagsFromString("--allow-natives-syntax");
  const call = new Function("target", `%${name}(target)`);
  setFlagsFromString("--no-allow-natives-syntax");
  return call as never;
}

/** One reader of what V8 says about this process, whose standard output must go to `file`. */
export class Trace {
  private readonly descriptor: number;
  private seenBytes: number;
  /** It prints a line, and empties the buffer that standard output has on Windows. */
  private readonly flush = intrinsic("DebugPrint");

  /** @param flags Those that make V8 say what this reader is after. */
  constructor(file: string, ...flags: string[]) {
    this.descriptor = openSync(file, "r");
    // What the cell has printed while it was loaded.
    this.seenBytes = fstatSync(this.descriptor).size;
    for (const flag of flags) setFlagsFromString(flag);
  }

  /** What it has said since the last call. */
  read(): string {
    this.flush(0);
    const added = Buffer.allocUnsafe(fstatSync(this.descriptor).size - this.seenBytes);
    // V8 would lose its trace without a word, and the compiler would seem to rest.
    if (added.length === 0) throw new Error("V8's trace does not reach the temporary folder. Is the disk full?");
    this.seenBytes += readSync(this.descriptor, added, 0, added.length, this.seenBytes);
    return added.toString("latin1");
  }
}
