import type { Escape, Language, Site } from "../../reports/try/outcome.js";
import { ALLOCATOR_NAME, groupedBy } from "../inputs/traces/sites.js";
import { baseName, isForeignLibrary, isOfRuntime } from "../inputs/traces/stacks.js";
import type { Place, Recording, Tally } from "./recording.js";
import { type FunctionSymbol, functionsOf, type Source, sourcesOf } from "./symbols.js";

/** A function that could have an arena. */
export interface Scope extends FunctionSymbol {
  readonly module: number;
  readonly path: string;
  readonly source?: Source;
}

export const keyOf = ({ module, function: start }: Pick<Place, "module" | "function">): string => `${module} ${start}`;

/** What the places of a recording are in the user's code. */
export class Code {
  private constructor(
    private readonly modules: Recording["modules"],
    private readonly functions: ReadonlyMap<number, ReadonlyMap<number, FunctionSymbol>>,
  ) {}

  static async of({ modules }: Recording): Promise<Code> {
    const tables = await Promise.all([...modules].map(async ([id, path]) => [id, await functionsOf(path)] as const));
    return new Code(modules, new Map(tables));
  }

  namesIn(path: string): string[] {
    const [id = 0] = [...this.modules].find(([, each]) => each === path) ?? [];
    return [...(this.functions.get(id)?.values() ?? [])].map(({ name }) => name);
  }

  /** The functions with this name, or with one that ends so. */
  named(name: string): Pick<Place, "module" | "function">[] {
    return [...this.functions].flatMap(([module, own]) =>
      [...own.values()].flatMap((each) =>
        each.name === name || each.name.endsWith(`::${name}`) ? { module, function: each.start } : [],
      ),
    );
  }

  /** Those of these functions that have names, by their keys. */
  async scopesAt(places: readonly Pick<Place, "module" | "function">[]): Promise<Map<string, Scope>> {
    const sources = await this.sourcesAt(places.map(({ module, function: offset }) => ({ module, offset })));
    return new Map(
      places.flatMap(({ module, function: start }) => {
        const symbol = this.functions.get(module)?.get(start);
        const [path, source] = [this.pathOf(module), sources(module, start).at(-1)];
        return symbol ? [[keyOf({ module, function: start }), { ...symbol, module, path, source }] as const] : [];
      }),
    );
  }

  /** Every site with blocks that have outlived their call, the busiest first. */
  async escapesOf(tallies: readonly Tally[]): Promise<Escape[]> {
    // The call is the instruction before the return address.
    const sources = await this.sourcesAt(
      tallies.flatMap(({ frames }) => frames.map(({ module, offset }) => ({ module, offset: offset - 1 }))),
    );
    const siteOf = ({ frames }: Tally): Omit<Escape, "allocations"> => {
      const calls = frames.toReversed().flatMap(({ module, offset, function: start }) => {
        const lines = sources(module, offset - 1);
        const bare = { function: this.functions.get(module)?.get(start)?.name ?? "", file: "", line: 0 };
        return (lines.length > 0 ? lines : [bare]).map((source) => ({ ...source, path: this.pathOf(module) }));
      });
      const isSite = ({ function: name, file, path }: (typeof calls)[number]): boolean =>
        name !== "" && !isOfRuntime(name, file, path) && !ALLOCATOR_NAME.test(name);
      const placeOf = (call?: (typeof calls)[number]): Site => ({
        function: call?.function || "unknown",
        file: baseName(call?.file || call?.path || "") || null,
        line: call?.line || null,
      });
      const site = calls.find(isSite) ?? calls.at(-1);
      const caller = site?.line ? undefined : calls.find((call) => call.line && isSite(call));
      return { ...placeOf(site), caller: caller ? placeOf(caller) : null };
    };
    const sites = groupedBy(tallies, (tally) => JSON.stringify(siteOf(tally)));
    return [...sites.values()]
      .map((own) => ({
        ...siteOf(own[0]),
        allocations: own.reduce((sum, { blocks, diedInCall }) => sum + blocks - diedInCall, 0),
      }))
      .sort((a, b) => b.allocations - a.allocations);
  }

  languageOf({ source, module, name }: Scope): Language {
    const names = [...(this.functions.get(module)?.values() ?? [])].map((each) => each.name);
    if (source ? source.file.endsWith(".rs") : names.includes("std::rt::lang_start_internal")) return "rust";
    const usesCpp = name.includes("::") || [...this.modules.values()].some((path) => /lib(std)?c\+\+/.test(path));
    return (source ? source.file.endsWith(".c") : !usesCpp) ? "c" : "cpp";
  }

  private pathOf(module: number): string {
    return this.modules.get(module) ?? "";
  }

  private async sourcesAt(
    places: readonly Omit<Place, "function">[],
  ): Promise<(module: number, offset: number) => Source[]> {
    const tables = new Map<number, Map<number, Source[]>>();
    for (const [module, own] of groupedBy(places, (place) => place.module)) {
      const path = this.pathOf(module);
      if (!isOfRuntime("", "", path))
        tables.set(module, await sourcesOf(path, [...new Set(own.map(({ offset }) => offset))]));
    }
    return (module, offset) => tables.get(module)?.get(offset) ?? [];
  }
}

/** Whether the user could edit it. */
export const isOwn = ({ name, source, path }: Scope): boolean =>
  !isOfRuntime(name, source?.file ?? "", path) && !isForeignLibrary(source?.file ?? "", path);
