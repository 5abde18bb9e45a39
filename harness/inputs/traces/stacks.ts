import { Column } from "./column.js";
import { pastLimit, TRACE_LIMITS } from "./figures.js";
import { shortName } from "./names.js";

/** One place in the code, as the recorder describes it. What it does not know is empty, or 0. */
export interface Recorded {
  readonly function: string;
  readonly file: string;
  readonly line: number;
  readonly module: string;
  readonly address: string;
}

export interface Frame {
  readonly function: string;
  /** Without its folders. */
  readonly file: string | null;
  readonly line: number | null;
  readonly isNamed: boolean;
  /** Whether it is the program's own, and not of the language's runtime or of a library's headers. */
  readonly isOwn: boolean;
}

const RUNTIME_MODULE = /^(lib(c|m|stdc\+\+|c\+\+(abi)?|gcc_s|pthread|dl|unwind|heaptrack\w*|std)[.-]|ld-|linux-vdso)/;
const LIBRARY_FILE =
  /^\/usr\/(local\/)?(include|lib)\/|\/include\/c\+\+\/|^\/rustc?\/|\/\.cargo\/registry\/|(^|\/)library\/(std|core|alloc)\//;
const LIBRARY_FUNCTION =
  /^((std|__gnu_cxx|__cxxabiv1|boost|core|alloc|hashbrown|__rustc)::|operator new|__rust_|__rdl_|__cxa_|__libc_|_start$)/;

/** Whether a place is in the language's runtime, or in a library's headers. */
export const isOfRuntime = (short: string, file: string, module: string): boolean =>
  RUNTIME_MODULE.test(baseName(module)) || LIBRARY_FILE.test(file) || LIBRARY_FUNCTION.test(short);

/** A shared library that came without debug information is somebody else's. */
export const isForeignLibrary = (file: string, module: string): boolean =>
  file === "" && /\.so(\.|$)/.test(baseName(module));

export const baseName = (path: string): string =>
  path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);

/** heaptrack sometimes gives a function the line of the standard header that is inlined into it, and no frames between. */
function withoutLostInlines(frames: Recorded[]): Recorded[] {
  return frames.length === 1 && frames[0].file.includes("/include/c++/")
    ? [{ ...frames[0], file: "", line: 0 }]
    : frames;
}

/** The call stacks of a trace: a tree whose nodes each have an address in the code. Both are numbered from 1. */
export class CallStacks {
  /** The nodes so far. */
  count = 0;
  private readonly parents = new Column();
  private readonly addresses = new Column();
  /** Most addresses are on no stack that matters, so each is worked out only when it is needed. */
  private readonly recorded: (() => Recorded[])[] = [() => []];
  private readonly framesAt: Frame[][] = [];
  private readonly known = new Map<string, Frame>();
  private readonly shortNames = new Map<string, string>();

  /** @param frames The innermost first, and then those into which it was inlined. Returns its number. */
  addAddress(frames: () => Recorded[]): number {
    return this.recorded.push(frames) - 1;
  }

  /** Returns the stack's number. A caller that is not there yet counts as none, so that no stack can run in a circle. */
  addStack(address: number, caller: number): number {
    if (this.count === TRACE_LIMITS.stacks) throw pastLimit(TRACE_LIMITS.stacks, "call stacks");
    this.addresses.set(++this.count, address);
    this.parents.set(this.count, caller < this.count ? caller : 0);
    return this.count;
  }

  callerOf(stack: number): number {
    return this.parents.get(stack);
  }

  /** The frames of a stack's last node, the innermost first. Equal frames are one object. */
  framesOf(stack: number): readonly Frame[] {
    const address = this.addresses.get(stack);
    if (address >= this.recorded.length) return [];
    this.framesAt[address] ??= withoutLostInlines(this.recorded[address]()).map((each) => this.frameOf(each));
    return this.framesAt[address];
  }

  private frameOf({ function: name, file, line, module, address }: Recorded): Frame {
    if (!this.shortNames.has(name)) this.shortNames.set(name, shortName(name));
    const short = this.shortNames.get(name) || [`0x${address}`, baseName(module)].filter(Boolean).join(" in ");
    const key = `${short}\n${file}\n${line}`;
    const frame = this.known.get(key) ?? {
      function: short,
      file: baseName(file) || null,
      line: line || null,
      isNamed: name !== "",
      isOwn: !isOfRuntime(short, file, module) && !isForeignLibrary(file, module),
    };
    this.known.set(key, frame);
    return frame;
  }
}
