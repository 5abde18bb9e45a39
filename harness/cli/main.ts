#!/usr/bin/env node
import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { ResultsError } from "../../reports/results/error.js";
import { printable } from "../../reports/text/escape.js";
import { ownVersion } from "../measure/machine.js";
import { fileError, UsageError } from "../usage/error.js";
import { addCalibrate } from "./calibrate.js";
import { addCheck } from "./check.js";
import { addChoose } from "./choose.js";
import { addCompare } from "./compare.js";
import { addInspect } from "./inspect.js";
import { addList } from "./list.js";
import { addMerge } from "./merge.js";
import { addNew } from "./new.js";
import { EXIT } from "./output.js";
import { addReport } from "./report.js";
import { addRun } from "./run.js";
import { addStress } from "./stress.js";

const program = new Command("ownbench")
  .description("Compare what memory-ownership strategies cost, and how they fail.")
  .version(ownVersion())
  .configureOutput({ outputError: (message, write) => write(message.split("\n").map(printable).join("\n")) })
  .exitOverride();

for (const add of [
  addRun,
  addChoose,
  addStress,
  addCheck,
  addInspect,
  addReport,
  addCompare,
  addMerge,
  addCalibrate,
  addList,
  addNew,
]) {
  add(program);
}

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
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badUsage;
  else fail(error);
}
