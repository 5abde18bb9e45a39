const { fstatSync, openSync, readSync } = process.getBuiltinModule("node:fs");
const { setFlagsFromString } = process.getBuiltinModule("node:v8");

/** Makes a function of one argument that calls one of V8's intrinsics. */
export function intrinsic(name: string): (target: unknown) => void {
  setFlagsFromString("--allow-natives-syntax");
  const call = new Function("target", `%${name}(target)`);
  setFlagsFromString("--no-allow-natives-syntax");
  return call as never;
}

/** What V8 says about this process, whose standard output must go to `file`. */
export class Trace {
  private readonly descriptor: number;
  private seenBytes: number;
  /** For each reader, what it has not yet been given. */
  private readonly unread: string[][] = [];
  /** It prints a line, and empties the buffer that standard output has on Windows. */
  private readonly flush = intrinsic("DebugPrint");

  constructor(file: string) {
    this.descriptor = openSync(file, "r");
    // What the cell has printed while it was loaded.
    this.seenBytes = fstatSync(this.descriptor).size;
  }

  /**
   * Returns a function that gives what `catchUp` has read since its last call.
   * @param flags Those that make V8 say what this reader is after.
   */
  reader(...flags: string[]): () => string {
    for (const flag of flags) setFlagsFromString(flag);
    const unread: string[] = [];
    this.unread.push(unread);
    return () => unread.splice(0).join("");
  }

  /** Reads what it has said since the last call. */
  catchUp(): void {
    this.flush(0);
    const added = Buffer.allocUnsafe(fstatSync(this.descriptor).size - this.seenBytes);
    // V8 would lose its trace without a word, and the compiler would seem to rest.
    if (added.length === 0) throw new Error("V8's trace does not reach the temporary folder. Is the disk full?");
    this.seenBytes += readSync(this.descriptor, added, 0, added.length, this.seenBytes);
    const text = added.toString("latin1");
    for (const unread of this.unread) unread.push(text);
  }
}
