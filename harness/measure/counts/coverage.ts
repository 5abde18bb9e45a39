import type { Profiler } from "node:inspector";

/**
 * Has V8 count the basic blocks of all code that it compiles from now on. It returns the function that tells what has
 * run since its last call.
 * @param callCount Whether to tell how often. Without that, V8 goes on optimising.
 */
export function startCoverage(callCount: boolean): () => Profiler.ScriptCoverage[] {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount, detailed: true });
  return () => {
    let scripts: Profiler.ScriptCoverage[] = [];
    // A session in the same thread answers at once.
    session.post("Profiler.takePreciseCoverage", (error, taken) => {
      if (error) throw error;
      scripts = taken.result;
    });
    return scripts;
  };
}
