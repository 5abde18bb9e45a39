import { type Command, Option } from "commander";
import { choose } from "../../reports/choice/choose.js";
import { PREFERENCES, type Question } from "../../reports/choice/rule.js";
import { traceAnswer } from "../../reports/choice/trace.js";
import { choicesText } from "../../reports/export/terminal.js";
import { withNoise } from "../../reports/statistics/view.js";
import { warningsOf } from "../../reports/text/warnings.js";
import { UsageError } from "../system/error.js";
import { readResults } from "../system/files/results-file.js";
import { withSettings } from "./options.js";
import { columns, palette, print, printJson } from "./output.js";

export default function addChoose(program: Command): void {
  const command = program
    .command("choose")
    .description("say which strategy to choose for each workload of a run, and at what price")
    .argument("<results>", "a results file, or its folder")
    .addOption(
      new Option("--prefer <what>", "what matters most (default: a balance of speed and safety)").choices(PREFERENCES),
    );
  withSettings(command, ["language", "noisePercent"])
    .option("--json", "print the choices as JSON")
    .action(
      (
        path: string,
        { prefer, language, noisePercent, json }: Question & { noisePercent?: number; json?: boolean },
      ) => {
        const results = withNoise(readResults(path), noisePercent);
        const question = { prefer, language: language ?? results.settings.language };
        const choices = choose(results, question);
        if (choices.choices.length === 0)
          throw new UsageError(`${path} has no finished workload to choose for: it takes a run`);
        if (json)
          printJson({
            ...choices,
            trace: results.trace && traceAnswer(results),
            warnings: warningsOf(results).map(({ message }) => message),
          });
        else print(choicesText(results, question, palette, columns));
      },
    );
}
