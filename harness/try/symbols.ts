import { shortName } from "../inputs/traces/names.js";
import { invoke } from "../lanes/toolchain.js";
import { scratchPath, writeScratch } from "../system/processes/scratch.js";

// Names and lines, from binutils.

export interface FunctionSymbol {
  readonly name: string;
  readonly start: number;
  readonly size: number;
}

/** A place in the source. What the debug information does not say is empty, or 0. */
export interface Source {
  readonly function: string;
  readonly file: string;
  readonly line: number;
}

export const BINUTILS = ["nm", "addr2line", "objdump"];

/** A compiler's copy of a function has an ending such as `.isra.0`. */
const nameOf = (demangled: string): string =>
  shortName(demangled.replace(/@.*/, "")).replace(/(\.(isra|constprop|part|lto_priv|llvm)\.\d+)+$/, "");

/** The functions of a program or a library, by their starts. A stripped file has only those that it exports. */
export async function functionsOf(path: string): Promise<Map<number, FunctionSymbol>> {
  const tables = [[], ["-D"]].map((flags) => invoke(["nm"], [...flags, "-CS", "--defined-only", path]).catch(() => ""));
  const found = [...(await Promise.all(tables)).join("\n").matchAll(/^([\da-f]+) ([\da-f]+) [tTwW] (.*)/gm)];
  const symbols = found
    .filter(([, , , name]) => !/\.cold\b/.test(name))
    .map(([, start, size, name]) => ({
      name: nameOf(name),
      start: Number.parseInt(start, 16),
      size: Number.parseInt(size, 16),
    }));
  return new Map(symbols.map((symbol) => [symbol.start, symbol]));
}

/** For each address its function, and then those that it is inlined into. It is empty without debug information. */
export async function sourcesOf(path: string, addresses: readonly number[]): Promise<Map<number, Source[]>> {
  const list = scratchPath("addresses");
  writeScratch(list, addresses.map((address) => address.toString(16)).join("\n"));
  const said = addresses.length > 0 ? await invoke(["addr2line"], ["-afiCe", path, `@${list}`]).catch(() => "") : "";
  const entries = said.split(/^0x(?=[\da-f]+$)/m).slice(1);
  return new Map(
    entries.map((entry) => {
      const frames = [...entry.matchAll(/^(.+)\n(.+):(\d+).*/gm)].filter(([, , , line]) => line !== "0");
      return [
        Number.parseInt(entry, 16),
        frames.map(([, name, file, line]) => ({ function: nameOf(name), file, line: Number(line) })),
      ];
    }),
  );
}
