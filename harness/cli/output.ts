import colors from "picocolors";
import { jsonText } from "../../reports/export/json.js";
import type { Palette } from "../../reports/export/terminal.js";
import type { Results } from "../../reports/results/schema.js";
import { printable } from "../../reports/text/escape.js";
import { writeReport } from "../files/report.js";
import { writeResults } from "../files/results-file.js";

export const EXIT = { finding: 1, badUsage: 2, interrupted: 130 } as const;

export const palette: Palette = colors.createColors(
  Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb",
);

export function print(text: string): void {
  process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  print(jsonText(value));
}

/** For the person at the terminal, and never part of the output. */
export function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** Saves results, prints them as JSON or as `text`, and then writes their page. */
export async function deliver(
  results: Results,
  folder: string,
  json: boolean | undefined,
  text: string,
): Promise<void> {
  const resultsPath = writeResults(folder, results);
  if (json) printJson(results);
  else print(text);
  const [page] = await writeReport([results], { out: folder, formats: ["html"] });
  tell("");
  tell(`Results: ${resultsPath}`);
  tell(`Report:  ${page}`);
}
