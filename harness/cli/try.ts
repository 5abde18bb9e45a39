import { join } from "node:path";
import { type Command, Option } from "commander";
import { plainPage } from "../../reports/export/html.js";
import { jsonText } from "../../reports/export/json.js";
import { markdownReport } from "../../reports/export/markdown.js";
import { tryDocument, tryText } from "../../reports/try/outputs.js";
import { UsageError } from "../system/error.js";
import { outputFolder } from "../system/files/output-folder.js";
import { RESULTS_FILE, resultsIn } from "../system/files/results-file.js";
import { writeAtomically } from "../system/files/write.js";
import { STREAMS, type Stream } from "../try/faults.js";
import { tryProgram, USUAL_BUDGET_SECONDS } from "../try/try.js";
import { withSettings } from "./options.js";
import { columns, palette, print, printJson, tell } from "./output.js";
import { withProgress } from "./progress.js";

interface Flags {
  readonly scope?: string[];
  readonly malloc?: string[];
  readonly stdin?: string;
  readonly ignore?: Stream[];
  readonly budgetSeconds?: number;
  readonly out?: string;
  readonly json?: boolean;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export default function addTry(program: Command): void {
  const command = program
    .command("try")
    .description("time your own program on other allocators, and with an arena in some of its functions")
    .usage("[options] -- COMMAND...")
    .argument("<command...>", "the program and its arguments, after --")
    .option(
      "--scope <function>",
      "give this function an arena; repeat it for more (default: found from a run)",
      collect,
    )
    .option("--malloc <library>", "an allocator besides mimalloc, jemalloc and tcmalloc; repeat it for more", collect)
    .option("--stdin <file>", "what each run reads as its standard input (default: nothing)")
    .addOption(
      new Option("--ignore <stream...>", "an output that may differ between variants").choices(Object.keys(STREAMS)),
    );
  withSettings(command, ["budgetSeconds"], { budgetSeconds: `how long it may take (default: ${USUAL_BUDGET_SECONDS})` })
    .option("--out <dir>", "where try.json and the report go (default: a new folder in results/)")
    .option("--json", "print the outcome alone, as JSON")
    .action(async (words: string[], { scope: scopes, malloc: mallocs, out, json, ...rest }: Flags) => {
      if (out && resultsIn(outputFolder(out)))
        throw new UsageError(
          `${join(out, RESULTS_FILE)} is of a run, whose report would be replaced. Give another --out`,
        );
      const outcome = await withProgress((signal, onProgress, say) =>
        tryProgram({
          ...rest,
          command: words,
          scopes,
          mallocs,
          signal,
          onProgress,
          onNotice: (text) => say(`Note: ${text}`),
        }).catch((error) => {
          if (!signal.aborted) throw error;
        }),
      );
      if (!outcome) return tell("Stopped before anything was timed.");
      if (json) printJson(outcome);
      else print(tryText(outcome, palette, columns));
      const [folder, document] = [outputFolder(out), tryDocument(outcome)];
      writeAtomically(join(folder, "try.json"), jsonText(outcome));
      writeAtomically(join(folder, "report.md"), markdownReport(document, String));
      writeAtomically(join(folder, "report.html"), plainPage(document));
      tell("");
      tell(`Report: ${join(folder, "report.html")}`);
    });
}
