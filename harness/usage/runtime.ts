import { UsageError } from "./error.js";

/** Workers need V8's flags and traces, and Node's pipes. Reading results and inputs needs none of those. */
export function demandNode(): void {
  const other = ["Bun", "Deno"].find((name) => name in globalThis || name.toLowerCase() in process.versions);
  if (other) throw new UsageError(`measuring needs Node.js, and this is ${other}. Run ownbench with node or npx`);
}
