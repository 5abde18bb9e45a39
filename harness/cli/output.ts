import { fstatSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import colors from "picocolors";
import { jsonText } from "../../reports/export/json.js";
import type { Palette } from "../../reports/export/terminal-layout.js";
import { printable } from "../../reports/text/escape.js";
import { withFile } from "../system/error.js";
import { RESULTS_FILE } from "../system/files/results-file.js";

export const EXIT = { finding: 1, badUsage: 2, ownBug: 70, interrupted: 130 } as const;

export const palette: Palette = colors.createColors(
  Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb",
);

/** The width to wrap prose at. */
export const columns: number = process.stdout.columns || 120;

export function print(text: string): void {
  const line = text.endsWith("\n") ? text : `${text}\n`;
  // Node's stream takes the short write of a full disk for a whole one.
  withFile("write", "the output", () => (fstatSync(1).isFile() ? writeFileSync(1, line) : process.stdout.write(line)));
}

export function printJson(value: unknown): void {
  print(jsonText(value));
}

/** For the person at the terminal, and never part of the output. */
export function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

export const onNotice = (message: string): void => tell(`Note: ${message}`);

export function tellPaths(folder: string, hasReport = true): void {
  tell("");
  tell(`Results: ${join(folder, RESULTS_FILE)}`);
  if (hasReport) tell(`Report:  ${join(folder, "report.html")}`);
}

/** A gate must not pass because it has seen nothing. */
export function refuseToJudge(why: string): void {
  tell(`error: ${why}`);
  process.exitCode ??= EXIT.badUsage;
}
