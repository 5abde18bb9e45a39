import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "../usage-error.js";
import { clearUpAfterUs } from "../workers/leftovers.js";

let folder: string | undefined;
let files = 0;

/** A new path for a file that workers read. All of them are removed when the process ends. */
export function scratchPath(name: string): string {
  if (!folder) {
    const made = withFile("write to", tmpdir(), () => mkdtempSync(join(tmpdir(), "ownbench-")));
    clearUpAfterUs({ folder: made });
    process.once("exit", () => rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  return join(folder, `${files++}-${name}`);
}
