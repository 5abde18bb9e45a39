import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { built, shipped } from "../../harness/system/own-files.js";
import { scratchPath } from "../../harness/system/processes/scratch.js";
import { strategies } from "../../strategies/registry.js";

/** A strategy whose code can be changed. */
export interface Subject {
  readonly name: string;
  /** The JavaScript of its own file, which comes first, and of the mechanisms that it is built from, by their paths. */
  readonly files: ReadonlyMap<string, string>;
}

const EXAMPLES = ["new-strategy", "region", "semispace"];
/** All others declare every feature, so that a mutant which breaks one is not merely taken to lack it. */
const LACKS_RESULTS = "region";
/** The harness uses these too, and must share one copy with the strategy. */
const SHARED = /[/\\](heap[/\\].*|container|destructor|shape|strategy|scope-result|atomics)\.js$/;
const IMPORT = /(?<=from ")\.[^"]*/g;

function withImports(path: string, files = new Map<string, string>()): Map<string, string> {
  if (files.has(path) || SHARED.test(path)) return files;
  const source = readFileSync(path, "utf8");
  files.set(path, source);
  for (const [specifier] of source.matchAll(IMPORT)) withImports(resolve(dirname(path), specifier), files);
  return files;
}

export function allSubjects(): Subject[] {
  const ours = strategies.map(({ name }) => ({
    name,
    files: withImports(fileURLToPath(built(`strategies/${name}.js`))),
  }));
  const examples = EXAMPLES.map((name) => {
    const path = fileURLToPath(shipped(`docs/examples/${name}.ts`));
    const options = { loader: "ts", tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } } } as const;
    return { name, files: new Map([[path, transformSync(readFileSync(path, "utf8"), options).code]]) };
  });
  return [...ours, ...examples];
}

/** Writes a subject out as a user's module, with other text for some files, and returns its path. */
export function writeModule({ name, files }: Subject, changed: ReadonlyMap<string, string> = new Map()): string {
  const folder = scratchPath("subject");
  mkdirSync(folder);
  const nameOf = (path: string): string => `./${basename(path).replace(/\.ts$/, ".js")}`;
  for (const [path, source] of files) {
    const text = (changed.get(path) ?? source).replace(IMPORT, (specifier) => {
      const target = resolve(dirname(path), specifier);
      return files.has(target) ? nameOf(target) : pathToFileURL(target).href;
    });
    writeFileSync(join(folder, nameOf(path)), text);
  }
  const entry = join(folder, "entry.js");
  const capabilities = `{ ...strategy.capabilities, destructors: ${name !== LACKS_RESULTS} }`;
  const [own] = files.keys();
  writeFileSync(
    entry,
    `import strategy from "${nameOf(own)}";\nexport default { ...strategy, capabilities: ${capabilities} };\n`,
  );
  return entry;
}
