import { invoke } from "../lanes/toolchain.js";
import type { FunctionSymbol } from "./symbols.js";

// The library writes a jump over the first instructions of a function, and runs those elsewhere. This works out how.

const JUMP_BYTES = 5;

interface Instruction {
  readonly address: number;
  readonly bytes: readonly number[];
  readonly text: string;
  /** Where it jumps to or reads from, if that is relative to its own place. */
  readonly target?: number;
}

function instructionsIn(listing: string): Instruction[] {
  return [...listing.matchAll(/^ *([\da-f]+):\t([\da-f ]+)\t(.*)/gm)].map(([, address, bytes, text]) => {
    const [, target] =
      /^(?:bnd )?(?:j|call|loop)\w* +([\da-f]+)\b/.exec(text) ?? /\(%rip\).*# (?:0x)?([\da-f]+)/.exec(text) ?? [];
    return {
      address: Number.parseInt(address, 16),
      bytes: [...Buffer.from(bytes.replaceAll(" ", ""), "hex")],
      text,
      target: target === undefined ? undefined : Number.parseInt(target, 16),
    };
  });
}

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE(value);
  return bytes;
}

/** Code that does the same anywhere, once each distance has been corrected for where it lies. */
class Moved {
  readonly code: number[] = [];
  readonly distances: number[] = [];

  constructor(private readonly start: number) {}

  /** Says whether the instruction can be moved. */
  add({ address, bytes, text, target }: Instruction): boolean {
    const [opcode] = bytes;
    const next = address + bytes.length;
    if (target === undefined || text.startsWith("call *")) {
      // A return address outside the function could not be unwound.
      this.code.push(...bytes);
      return !/call/.test(text);
    }
    if (opcode === 0xe8) {
      // lea of the usual return address into r11, push r11, and a jump.
      this.relative([0x4c, 0x8d, 0x1d], next);
      this.relative([0x41, 0x53, 0xe9], target);
    } else if (opcode === 0xeb) this.relative([0xe9], target);
    else if (opcode >> 4 === 7) this.relative([0x0f, opcode + 0x10], target);
    else {
      const at = Buffer.from(bytes).indexOf(int32(target - next), 1);
      if (at < 0) return false;
      this.relative(bytes.slice(0, at), target, bytes.slice(at + 4));
    }
    return true;
  }

  private relative(before: readonly number[], target: number, after: readonly number[] = []): void {
    this.distances.push(this.code.length + before.length);
    const next = this.start + this.code.length + before.length + 4 + after.length;
    this.code.push(...before, ...int32(target - next), ...after);
  }
}

/** The `scope` line of a job, from objdump's listing of the whole function. Nothing, if its start cannot be replaced. */
export function scopeLineFrom(listing: string, start: number, module: number): string | undefined {
  const all = instructionsIn(listing);
  const first = all.filter(({ address }) => address < start + JUMP_BYTES);
  const replaced = first.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const leadsIntoJump = ({ target = 0 }: Instruction): boolean => target > start && target < start + replaced;
  const moved = new Moved(start);
  if (replaced < JUMP_BYTES || all.some(leadsIntoJump) || !first.every((each) => moved.add(each))) return undefined;
  const { code, distances } = moved;
  return ["scope", start, replaced, Buffer.from(code).toString("hex"), distances.length, ...distances, module].join(
    " ",
  );
}

export async function scopeLine(
  path: string,
  { start, size }: FunctionSymbol,
  module: number,
): Promise<string | undefined> {
  const range = [`--start-address=${start}`, `--stop-address=${start + size}`];
  return scopeLineFrom(await invoke(["objdump"], ["-dw", ...range, path]).catch(() => ""), start, module);
}
