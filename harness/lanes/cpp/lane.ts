import { join } from "node:path";
import type { BuiltInLane } from "../built-in.js";
import { buildCpp, counting, type Recipe } from "./build.js";
import { policyLane, policySources } from "./policy.js";
import { SOURCES } from "./sources.js";

/** Each is the struct of its name, in the header of its name in lanes/cpp/strategies. */
const STRATEGIES = "manual refcount refcount-atomic unique unique-recursive clone arena arena-cold scratch-arena".split(
  " ",
);

const RECIPE: Recipe = {
  policies: STRATEGIES.map((name) => ({
    name,
    header: join(SOURCES, `strategies/${name}.hpp`),
    type: `ownbench::${name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase())}`,
  })),
  units: ["workloads/units-boost", "workloads/replay-plan", "workloads/values"],
  ownMistakes: { values: { folder: "values", policy: "unique" } },
  // See strategies/refcount-atomic.hpp.
  flags: ["-D__libc_single_threaded=ownbench_single_threaded"],
};

export const cpp: BuiltInLane = {
  name: "cpp",
  title: "C++",
  needs: "a C++17 compiler with std::pmr",
  variable: "CXX",
  commands: ["g++", "clang++"],
  install: "Install g++ or clang++ (apt install g++, dnf install gcc-c++, or xcode-select --install)",
  build: async (toolchain, isTimed, onBuild) => ({
    ...(await buildCpp(toolchain, counting(RECIPE), onBuild)),
    timedFile: isTimed ? (await buildCpp(toolchain, RECIPE, onBuild)).file : undefined,
  }),
  usersOwn: {
    recognises: (spec) => /\.(hpp|hh|hxx|h)$/i.test(spec),
    lane: (spec, request, old) => policyLane(cpp, spec, request, old),
    sources: (spec) => policySources(cpp, spec),
  },
};
