#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { ResultsError } from "../../reports/results/error.js";
import { printable } from "../../reports/text/escape.js";
import { ownVersion } from "../measure/machine.js";
import { UsageError } from "../usage-error.js";
import { addCalibrate } from "./calibrate.js";
import { addCheck } from "./check.js";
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

// A reader such as `head` may leave before the end. The files must still be written.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && error.code !== "EIO") throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badUsage;
  } else if (error instanceof UsageError || error instanceof ResultsError) {
    process.stderr.write(`error: ${printable(error.message)}\n`);
    process.exitCode = EXIT.badUsage;
  } else {
    throw error;
  }
}
