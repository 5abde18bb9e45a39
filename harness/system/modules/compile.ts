import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, extname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { init, parse } from "es-module-lexer";
import { type Message, transform } from "esbuild";
import { UsageError } from "../error.js";
import { digest } from "../files/digest.js";
import { readBounded } from "../files/read.js";
import { built } from "../own-files.js";
import { keepPrivate, publicPath } from "../privacy.js";
import { scratchPath, writeScratch } from "../processes/scratch.js";
import { MAP_ENDING } from "../user-lines.js";
import { isTypeScript, resolveImport } from "./imports.js";

/** What a user's file imports, other than ownbench and Node's own modules. */
export interface Import {
  readonly importer: string;
  readonly specifier: string;
  readonly file: string;
  readonly isPackage: boolean;
}

const LIBRARY = built("harness/index.js").href;

const BUILD = fileURLToPath(built(""));

/** The built form of one of ownbench's own files. A second copy would have a shape table of its own. */
function ownModule(path: string): string | undefined {
  const built = path.startsWith(BUILD) ? path : join(BUILD, relative(dirname(BUILD), path).replace(/\.ts$/, ".js"));
  return built.startsWith(BUILD) && existsSync(built) ? pathToFileURL(built).href : undefined;
}

async function toJavaScript(path: string, source: string, folder: string): Promise<{ code: string; map: string }> {
  try {
    return await transform(source, {
      sourcemap: "external",
      sourcesContent: false,
      sourcefile: publicPath(path, folder).slice("./".length),
      loader: extname(path) === ".json" ? "json" : "ts",
      format: "esm",
      target: "es2023",
      define: { "import.meta.url": JSON.stringify(pathToFileURL(path).href) },
      // As in the project's own build, so that V8 treats a user's fields just as it treats the built-in ones.
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    });
  } catch (error) {
    const [{ text, location }] = (error as { errors: Message[] }).errors;
    throw new UsageError(`${basename(path)}, line ${location?.line}: ${text}`);
  }
}

/**
 * Compiles a user's module, and the files that it imports, into plain ES modules, and returns the URL to load.
 * Workers then need no loader, the folder need not be a package, and "ownbench" always means this very copy.
 * Files are not bundled, because a bundler turns top-level constants into variables, which V8 does not fold.
 */
async function compileFile(
  path: string,
  folder: string,
  compiled: Map<string, { url: string; source: string }>,
  imports: Import[],
): Promise<string> {
  const known = compiled.get(path);
  if (known) return known.url;
  const source = readBounded(path).toString();
  keepPrivate(dirname(path));
  const output = scratchPath(`${basename(path, extname(path))}.mjs`);
  const url = pathToFileURL(output).href;
  compiled.set(path, { url, source });

  const target = async (specifier: string): Promise<string> => {
    if (specifier === "ownbench") return LIBRARY;
    const { url: found, isPackage } = resolveImport(specifier, path, folder);
    if (!found.startsWith("file:")) return found;
    const file = realpathSync(fileURLToPath(found));
    // Node loads a package's JavaScript as it is, and CommonJS, which may call `require`.
    const isForNode = extname(file) === ".cjs" || (isPackage && !isTypeScript(file) && extname(file) !== ".json");
    if (!ownModule(file)) imports.push({ importer: path, specifier, file, isPackage });
    return ownModule(file) ?? (isForNode ? pathToFileURL(file).href : compileFile(file, folder, compiled, imports));
  };

  let { code, map } = await toJavaScript(path, source, folder);
  await init();
  for (const { specifier, start, end, type } of parse(code)[0].toReversed()) {
    if (!specifier) continue;
    // A static import's range leaves out its quotes.
    const quotes = type === "dynamic" ? 0 : 1;
    code = code.slice(0, start - quotes) + JSON.stringify(await target(specifier)) + code.slice(end + quotes);
  }
  writeScratch(output, code);
  writeScratch(output + MAP_ENDING, map);
  return url;
}

/**
 * Returns the URL to load, and a digest of the module's own files, which leaves out the packages that it imports.
 * @param folder What counts as the working folder.
 */
export async function compileModule(
  path: string,
  folder = process.cwd(),
): Promise<{ url: string; sha256: string; imports: Import[] }> {
  const compiled = new Map<string, { url: string; source: string }>();
  const imports: Import[] = [];
  const url = await compileFile(path, folder, compiled, imports);
  // Git may check the same file out with other line ends.
  const sources = [...compiled.values()].map(({ source }) => source.replaceAll("\r\n", "\n"));
  return { url, sha256: digest(JSON.stringify(sources)), imports };
}
