import { existsSync } from "node:fs";
import type { LaneInfo, Settings } from "../../reports/results/schema.js";
import { UsageError } from "../system/error.js";
import type { OldVersion } from "../system/old-version.js";
import { once } from "../system/once.js";
import { type LaneProgram, meetLane } from "./lane.js";
import { demandPreloaded, preloading } from "./preload.js";
import { CompileError, firstError, firstToolchain, type Toolchain, wordsOf } from "./toolchain.js";

/** Each field matches a flag of `ownbench run`. */
export interface LaneRequest {
  readonly native?: boolean;
  readonly workloads?: readonly string[];
  readonly timing?: boolean;
  readonly instructions?: boolean;
  /** Paths of executables. */
  readonly programs?: readonly string[];
  readonly malloc?: string;
  /** Its lane is added, if it has one that can be built. */
  readonly language?: Settings["language"];
  /** Whether every lane that can be built is added, for a workload that only they have. */
  readonly needsLanes?: boolean;
  readonly timeoutSeconds?: number;
  onNotice?(message: string): void;
}

export interface Build extends Pick<LaneProgram, "mistakes" | "contract" | "sentToThread"> {
  /** The program that counts, and the one that is timed. */
  readonly file: string;
  readonly timedFile?: string;
  /** Its compiler and its flags. */
  readonly about: LaneInfo["about"];
  /** Of the flags, and of every source but the system's. */
  readonly sha256: string;
  /** Says which strategies it had to leave out, and how to get them. */
  readonly lacking?: string;
}

/** A lane whose program ships as source, in the folder of its name under lanes/, and is built when it is first needed. */
export interface BuiltInLane {
  readonly name: string;
  readonly title: string;
  /** Its toolchain: in words, the variable that names it, the usual commands, and how to get one. */
  readonly needs: string;
  readonly variable: string;
  readonly commands: readonly string[];
  readonly install: string;
  /** Rejects with a `CompileError`. `onBuild` is called unless the cache has the program. */
  build(toolchain: Toolchain, isTimed: boolean, onBuild: () => void): Promise<Build>;
  /** If a user's file can be one more of its strategies. */
  readonly usersOwn?: {
    recognises(spec: string): boolean;
    lane(spec: string, request: LaneRequest, old?: OldVersion): Promise<LaneProgram>;
    /** Its files, and the digest that a run of it would record now. */
    sources(spec: string): Promise<{ files: string[]; sha256: string }>;
  };
}

export async function findToolchain({ title, needs, variable, commands, install }: BuiltInLane): Promise<Toolchain> {
  if (process.platform === "win32") throw new UsageError(`the ${title} lane needs Linux or macOS. On Windows, use WSL`);
  const named = process.env[variable];
  const found = await firstToolchain(named ? [existsSync(named) ? [named] : wordsOf(named)] : commands.map(wordsOf));
  if (found) return found;
  const cause = named ? `$${variable}, ${named}, does not run` : "none was found";
  throw new UsageError(`the ${title} lane needs ${needs}, and ${cause}. ${install}, or name one in $${variable}`);
}

/** Whether a run needs the build without counting code too. */
export const isTimed = ({ timing, instructions }: LaneRequest): boolean => timing !== false || instructions === true;

export const announcing = (what: string, { version }: Toolchain, { onNotice }: LaneRequest): (() => void) =>
  once(async () => onNotice?.(`Building ${what} with ${version}. Later runs reuse it.`));

/** Starts a program that was built, on the allocator that `--malloc` names. */
export async function meetBuild(
  called: string,
  { file, timedFile = file, about, lacking, ...build }: Build,
  { malloc, onNotice }: LaneRequest,
): Promise<LaneProgram> {
  if (lacking) onNotice?.(lacking);
  const env = preloading(malloc);
  const lane = await meetLane(called, { ...build, executable: { file, env }, foreign: false }, undefined, about);
  demandPreloaded(lane, malloc);
  return { ...lane, timed: { file: timedFile, env } };
}

export async function builtInLane(lane: BuiltInLane, request: LaneRequest): Promise<LaneProgram> {
  const [called, toolchain] = [`the ${lane.title} lane`, await findToolchain(lane)];
  const build = await lane.build(toolchain, isTimed(request), announcing(called, toolchain, request)).catch((error) => {
    if (!(error instanceof CompileError)) throw error;
    throw new UsageError(
      `${toolchain.command.join(" ")} could not build ${called}, which needs ${lane.needs}: ${firstError(error)}`,
    );
  });
  return meetBuild(called, build, request);
}
