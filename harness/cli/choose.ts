import { type Command, Option } from "commander";
import { choose } from "../../reports/choice/choose.js";
import { PREFERENCES, type Preference } from "../../reports/choice/rule.js";
import { choicesText } from "../../reports/export/terminal.js";
import { warningsOf } from "../../reports/text/warnings.js";
import { readResults } from "../files/results-file.js";
import { UsageError } from "../usage/error.js";
import { columns, palette, print, printJson } from "./output.js";

export default function addChoose(program: Command): void {
  program
    .command("choose")
    .description("say which strategy to choose for each workload of a run, and at what price")
    .argument("<results>", "a results file, or its folder")
    .addOption(
      new Option("--prefer <what>", "(default: the safest of those close to the fastest)").choices(PREFERENCES),
    )
    .option("--json", "print the choices as JSON")
    .action((path: string, { prefer, json }: { prefer?: Preference; json?: boolean }) => {
      const results = readResults(path);
      const choices = choose(results, prefer);
      if (choices.choices.length === 0)
        throw new UsageError(`${path} has no finished workload to choose for: it takes a run`);
      if (json) printJson({ ...choices, warnings: warningsOf(results).map(({ message }) => message) });
      else print(choicesText(results, palette, columns, prefer));
    });
}
