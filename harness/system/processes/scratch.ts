import { mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withFile } from "../error.js";
import { clearUpAfterUs } from "./leftovers.js";

let folder: string | undefined;
let files = 0;

/** A new path for a file that workers read. All of them are removed when the process ends. */
export function scratchPath(name: string): string {
  if (!folder) {
    const made = withFile("write to the temporary folder", tmpdir(), () => mkdtempSync(join(tmpdir(), "ownbench-")));
    clearUpAfterUs({ folder: made });
    process.once("exit", () => rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  return join(folder, `${files++}-${name}`);
}

export function writeScratch(path: string, content: string | Uint8Array, flag: "w" | "a" = "w"): void {
  withFile("write to the temporary folder", tmpdir(), () => writeFileSync(path, content, { flag }));
}

/** The descriptor of a new file for another process to write to, which may not notice that the disk is full. */
export function openScratch(path: string): number {
  writeScratch(path, "\n");
  return withFile("write to the temporary folder", tmpdir(), () => openSync(path, "w"));
}
