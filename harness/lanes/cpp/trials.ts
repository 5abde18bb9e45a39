import { basename, join } from "node:path";
import { scratchPath, writeScratch } from "../../system/processes/scratch.js";
import { sourcesIn } from "../cache.js";
import { invoke, type Toolchain, wordsOf } from "../toolchain.js";
import { runTrials, type Trial, type Trials, trialIdentifier, trialName } from "../trials.js";
import { SANITIZER_ENV, sanitizerFinding } from "./findings.js";
import { type PolicySource, SOURCES } from "./sources.js";

const SUPPORT = ["driver/failure.cpp"];
const FLAGS = ["-std=c++17", "-pthread", "-O0", "-w", "-fsanitize=address", "-DOWNBENCH_SANITIZED"];

function ending(stderr: string): Trial | undefined {
  const [, finding] = /ERROR: AddressSanitizer: (?:attempting )?([\w-]+)/.exec(stderr) ?? [];
  if (/terminat(e called|ing due to)/.test(stderr))
    return { outcome: "crash", evidence: "std::terminate ended the program" };
  if (finding === "stack-overflow")
    return { outcome: "crash", evidence: "it overflowed the stack, in a build without optimisation" };
  if (finding === "SEGV" || finding === "ABRT") {
    const isNull = /zero page/.test(stderr);
    return { outcome: "crash", evidence: isNull ? "it followed a null pointer" : `it died of SIG${finding}` };
  }
  return finding ? { outcome: "corrupt", evidence: `the address sanitizer found a ${finding}` } : undefined;
}

/** A rule of the contract is also held to defined behaviour, and its finding names the user's line. */
const CONTRACT_FLAGS = ["-g1", "-fsanitize=undefined", "-fno-sanitize-recover=all"];

function located(stderr: string, header: string): Trial | undefined {
  const [plain, evidence] = [ending(stderr), sanitizerFinding(stderr, header, basename(header))];
  return evidence && plain?.outcome !== "crash" ? { outcome: "corrupt", evidence } : plain;
}

const objects = new Map<string, Promise<string>>();

/** The programs in one folder of lanes/cpp/trials, under a policy. */
export function cppTrials({ command }: Toolchain, { header, type }: PolicySource, folder: string): Promise<Trials> {
  const compile = async (...args: string[]): Promise<string> => {
    const output = scratchPath("trials");
    await invoke(command, [
      ...wordsOf(process.env.CXXFLAGS),
      ...FLAGS,
      `-I${join(SOURCES, "include")}`,
      ...args,
      "-o",
      output,
    ]);
    return output;
  };
  const objectOf = (name: string): Promise<string> => {
    const object = objects.get(name) ?? compile("-c", join(SOURCES, name));
    objects.set(name, object);
    return object;
  };
  const isContract = folder === "contract";
  const more = isContract ? CONTRACT_FLAGS : [];
  return runTrials({
    files: sourcesIn(join(SOURCES, "trials", folder), /\.hpp$/),
    env: isContract ? SANITIZER_ENV : { ASAN_OPTIONS: "detect_leaks=0:handle_abort=1:symbolize=0" },
    ending: isContract ? (stderr) => located(stderr, header) : ending,
    async compile(files) {
      const programs = files.map((file) => `{"${trialName(file)}", ${trialIdentifier(file)}::program<Chosen>}`);
      const main = scratchPath("main.cpp");
      // Among our sources, so that a finding does not take it for a file of the user's.
      writeScratch(
        main,
        `#line 1 ${JSON.stringify(join(SOURCES, "main.cpp"))}\nusing namespace ownbench::trials;\nint main(int, char** words) { return observe(words[1], {${programs}}); }\n`,
      );
      const included = [header, join(SOURCES, "trials/support.hpp"), ...files].flatMap((file) => ["-include", file]);
      const object = await compile("-c", ...more, `-DOWNBENCH_TYPE=${type}`, ...included, main);
      return compile(object, ...more, ...(await Promise.all(SUPPORT.map(objectOf))));
    },
  });
}
