import { statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createPathsMatcher, getTsconfig } from "get-tsconfig";
import { moduleResolve } from "import-meta-resolve";
import { UsageError } from "../error.js";

const TYPESCRIPT = /\.[cm]?tsx?$/;
/** The sources that an import of a compiled file may mean, by its ending. */
const SOURCES: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx", ".js", ".jsx"],
  ".jsx": [".tsx", ".ts", ".jsx", ".js"],
  ".mjs": [".mts", ".mjs"],
  ".cjs": [".cts", ".cjs"],
};
const ADDED_ENDINGS = [".ts", ".tsx", ".jsx", ".js", ".json"];

export const isTypeScript = (path: string): boolean => TYPESCRIPT.test(path);
const isInstalled = (path: string): boolean => path.includes(`${sep}node_modules${sep}`);

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** From TypeScript a source goes before a compiled file of its name, and from JavaScript after it. */
function fileAt(path: string, importer: string): string | undefined {
  const ending = /\.[^./\\]*$/.exec(path)?.[0] ?? "";
  const sources = (SOURCES[ending] ?? []).map((each) => path.slice(0, -ending.length) + each);
  const named = isTypeScript(importer) && !isInstalled(path) ? [...sources, path] : [path, ...sources];
  const completed = [path, join(path, "index")].flatMap((stem) => ADDED_ENDINGS.map((each) => stem + each));
  return [...named, ...completed].find(isFile);
}

/** By `paths` in the working folder's tsconfig.json, as under tsx, or else in the one nearest to the importer. */
function aliased(specifier: string, importer: string, working: string): string | undefined {
  for (const folder of isInstalled(importer) ? [] : [working, dirname(importer)]) {
    try {
      const config = getTsconfig(folder);
      const paths = (config && createPathsMatcher(config)?.(specifier)) ?? [];
      const found = paths.map((path) => fileAt(resolve(path), importer)).find(Boolean);
      if (found) return found;
    } catch {
      // A configuration that cannot be read has no paths, and the import may need none.
    }
  }
  return undefined;
}

function inPackage(specifier: string, importer: string): string | undefined {
  try {
    return moduleResolve(specifier, pathToFileURL(importer), new Set(["node", "import"])).href;
  } catch (error) {
    // Node has found the package, but no file of just that name.
    const { url } = error as { url?: string };
    const found = url && fileAt(fileURLToPath(url), importer);
    return found && pathToFileURL(found).href;
  }
}

/** The URL of what an import in a user's file means. It follows tsx, and a test holds the two to each other. */
export function resolveImport(
  specifier: string,
  importer: string,
  working: string,
): { url: string; isPackage: boolean } {
  const shown = basename(importer);
  if (/^(\.{1,2}(\/|$)|\/|file:)/.test(specifier)) {
    const found = fileAt(fileURLToPath(new URL(specifier, pathToFileURL(importer))), importer);
    if (!found) throw new UsageError(`${shown} imports "${specifier}", which does not exist`);
    return { url: pathToFileURL(found).href, isPackage: false };
  }
  const alias = aliased(specifier, importer, working);
  const url = alias ? pathToFileURL(alias).href : inPackage(specifier, importer);
  if (!url) throw new UsageError(`${shown} imports the package "${specifier}", which is not installed beside it`);
  return { url, isPackage: !alias && !specifier.startsWith("#") };
}
