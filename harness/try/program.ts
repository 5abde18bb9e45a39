import { spawnSync } from "node:child_process";
import { accessSync, closeSync, constants, openSync, readSync, realpathSync, statSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { UsageError, withFile } from "../system/error.js";

// Finds out, without running it, whether a program's malloc can be replaced.

/** These only start the program that is meant, and their own time would water its ratios down. */
const LAUNCHERS = /^(cargo|go|make|npm|npx|env|time|timeout|nice|taskset|sudo|xargs|(ba|da|z)?sh)$/;
const SET_ID = 0o6000;
const PT_INTERP = 3;

export interface Program {
  /** As the user gave them. */
  readonly words: readonly string[];
  /** The executable, with no link in its path. */
  readonly file: string;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function locate(name: string): string {
  if (name.includes("/")) withFile("run", name, () => accessSync(name, constants.X_OK));
  const places = name.includes("/")
    ? [name]
    : (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const found = places.find(isExecutable);
  if (found) return realpathSync(found);
  throw new UsageError(
    `cannot run ${name}: ${name.includes("/") ? "it is a folder" : `it is not on the PATH. For a file here, write ./${name}`}`,
  );
}

function headOf(file: string): Buffer {
  const head = Buffer.alloc(1 << 16);
  const descriptor = openSync(file, "r");
  try {
    readSync(descriptor, head);
    return head;
  } finally {
    closeSync(descriptor);
  }
}

/** The loader that a 64-bit ELF file asks for. A static one has none. */
function loaderIn(head: Buffer): string | undefined {
  const [first, size, count] = [head.readUInt32LE(0x20), head.readUInt16LE(0x36), head.readUInt16LE(0x38)];
  const headers = Array.from({ length: count }, (_, index) => first + index * size).filter(
    (at) => at + 0x38 <= head.length,
  );
  const at = headers.find((each) => head.readUInt32LE(each) === PT_INTERP);
  if (at === undefined) return undefined;
  const start = head.readUInt32LE(at + 8);
  // One that a tool such as patchelf has moved lies past the head.
  return head.toString("latin1", start, start + head.readUInt32LE(at + 0x20)) || "ld-linux";
}

/** The file from which a program would take malloc. glibc's loader tells, and then stops before the program starts. */
export function mallocOf({ file }: Program, preload?: string): string | undefined {
  const asking = { LD_TRACE_LOADED_OBJECTS: "1", LD_WARN: "1", LD_BIND_NOW: "1", LD_DEBUG: "bindings" };
  const env = { ...process.env, ...asking, LD_DEBUG_OUTPUT: undefined, ...(preload && { LD_PRELOAD: preload }) };
  const { stderr } = spawnSync(file, {
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    stdio: ["ignore", "ignore", "pipe"],
    timeout: 60_000,
  });
  const sources = [...(stderr ?? "").matchAll(/ to (.*) \[\d+\]: normal symbol `malloc'/g)].map(([, source]) => source);
  // A program at a fixed address that takes malloc's address has a stub of it, which passes each call on.
  return sources.find((source) => source !== file) ?? sources[0];
}

export const isGlibc = (library: string | undefined): boolean => /^libc[.-]/.test(basename(library ?? ""));

/** Refuses one whose allocator cannot be changed from outside, with the cause and the cure. */
export function findProgram(words: readonly string[]): Program {
  if (process.platform !== "linux")
    throw new UsageError("try needs Linux with glibc, whose loader can replace a program's malloc");
  const [name] = words;
  const file = locate(name);
  const refuse = (why: string): never => {
    throw new UsageError(`${name} ${why}`);
  };
  if (LAUNCHERS.test(basename(name)))
    refuse(
      `only starts another program, and its own time would hide that one's. Name the program itself${basename(name) === "cargo" ? ", such as target/release/NAME after cargo build --release" : ""}`,
    );
  const head = withFile("read", name, () => headOf(file));
  if (head.toString("latin1", 0, 4) !== "\x7fELF")
    refuse(
      "is a script. Name the program that it starts, or its interpreter, as in: ownbench try -- python3 script.py",
    );
  if (head[4] !== 2) refuse("is a 32-bit program, and the libraries here are for 64 bits. Build it without -m32");
  const loader = loaderIn(head);
  if (!loader)
    refuse(
      "is linked statically, so its malloc cannot be replaced. Link it dynamically: without -static, or in Rust for a -gnu target",
    );
  if (loader?.includes("musl")) refuse("is built for musl, and try needs glibc. Build it for glibc");
  if (statSync(file).mode & SET_ID)
    refuse("is set-user-ID or set-group-ID, so the loader preloads nothing into it. Try a plain copy of it");
  const program = { words, file };
  const source = mallocOf(program);
  if (source === file || /^lib(clang_rt|[altm]san|hwasan)\b/.test(basename(source ?? "")))
    refuse(
      "has a malloc of its own, which no library can replace. Build it without that allocator, or without its sanitizer",
    );
  return program;
}
