#!/usr/bin/env node
import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { ResultsError } from "../../reports/results/error.js";
import { printable } from "../../reports/text/escape.js";
import { fileError, UsageError } from "../system/error.js";
import { ownVersion } from "../system/own-files.js";
import { EXIT } from "./output.js";

/** Each is the file of its name. Only the one that is asked for is loaded, for a quicker start. */
const COMMANDS = [
  "run",
  "choose",
  "stress",
  "check",
  "inspect",
  "try",
  "report",
  "compare",
  "merge",
  "calibrate",
  "list",
  "new",
];

const program = new Command("ownbench")
  .description("Compare what memory-ownership strategies cost, and how they fail.")
  .version(ownVersion())
  .configureOutput({ outputError: (message, write) => write(message.split("\n").map(printable).join("\n")) })
  .exitOverride();

function fail(error: unknown): void {
  const isSystems = error instanceof Error && "syscall" in error;
  const isExpected = isSystems || error instanceof UsageError || error instanceof ResultsError;
  process.stderr.write(isExpected ? `error: ${printable(error.message)}\n` : `a bug in ownbench: ${inspect(error)}\n`);
  // Left to Node the status would be 1, which a script takes for a regression.
  process.once("exit", () => {
    process.exitCode = isExpected ? EXIT.badUsage : EXIT.ownBug;
  });
}

// A reader such as `head` may leave before the end. The files must still be written.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE" && error.code !== "EIO") fail(fileError("write", "the output", error));
});
process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});

try {
  for (const name of COMMANDS.includes(process.argv[2]) ? [process.argv[2]] : COMMANDS) {
    const { default: add }: { default(program: Command): void } = await import(`./${name}.js`);
    add(program);
  }
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badUsage;
  else {
    fail(error);
    // Workers that are still running would keep the process alive. They are cleared up as it ends.
    process.stdout.write("", () => process.stderr.write("", () => process.exit()));
  }
}
