import type { StrategyInfo } from "../../reports/results/schema.js";
import { UsageError, unknownName } from "../system/error.js";
import { pathOf } from "../system/files/location.js";
import { type ResolvedStrategy, type ResolvedWorkload, uniqueName } from "../system/modules/resolve.js";
import type { OldVersion } from "../system/old-version.js";
import { publicPath } from "../system/privacy.js";
import { type BuiltInLane, builtInLane, type LaneRequest } from "./built-in.js";
import { type LaneProgram, userLane } from "./lane.js";
import { MallocError } from "./preload.js";
import { builtInLanes, laneOfFile, nativeLane } from "./registry.js";

/** A strategy of another lane. */
export interface LaneStrategy extends StrategyInfo, Pick<ResolvedStrategy, "spec" | "file"> {
  readonly program: LaneProgram;
  /** What its program calls it. */
  readonly strategy: string;
  /** The workloads that it was written for, if it is for only some. It has no cell in the others. */
  readonly onlyOn: readonly string[];
}

/** After the workloads that a strategy joins: it runs on all the others too. */
const AND_THE_REST = "*";
const WITH_LANE = /^([\w-]+)@([\w-]+)$/;

export const isOfLane = (spec: string): boolean => WITH_LANE.test(spec) || laneOfFile(spec) !== undefined;

/** What a program calls a workload. A built-in lane has none of a user's, whatever its name. */
export function workloadIn(program: LaneProgram, { name, foreign }: ResolvedWorkload): string | undefined {
  const plain = name.replace(/#\d+$/, "");
  return program.workloads.has(plain) && (program.foreign || !foreign) ? plain : undefined;
}

/** A lane, and whether the run takes the counterparts of its TypeScript strategies from it. */
type Joining = LaneProgram & { readonly joins?: "asked" | "implied" };

async function programsFor(request: LaneRequest, specs: readonly string[]): Promise<Joining[]> {
  const own: LaneProgram[] = [];
  for (const path of request.programs ?? []) own.push(await userLane(path, request.timeoutSeconds));
  const isFree = ({ name }: BuiltInLane): boolean => !own.some(({ info }) => info.name === name);
  const isNative = (lane: BuiltInLane): boolean => request.native === true && lane === nativeLane;
  const isNamed = (lane: BuiltInLane): boolean => isFree(lane) && specs.some((spec) => spec.endsWith(`@${lane.name}`));
  const hasFile = (lane: BuiltInLane): boolean => specs.some((spec) => laneOfFile(spec) === lane);
  const isImplied = (lane: BuiltInLane): boolean =>
    isFree(lane) && (lane.name === request.language || request.needsLanes === true);
  if (request.malloc !== undefined && ![isNative, isNamed, hasFile, isImplied].some((is) => builtInLanes.some(is)))
    throw new UsageError(`--malloc needs --native, --language, or a strategy such as manual@${nativeLane.name}`);
  const names = [...own.map(({ info }) => info), ...builtInLanes.filter((lane) => isNative(lane) || hasFile(lane))].map(
    ({ name }) => name,
  );
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new UsageError(`two programs call their lane "${twice}"`);

  const programs: Joining[] = [];
  for (const lane of builtInLanes) {
    if (isNative(lane) || isNamed(lane))
      programs.push({ ...(await builtInLane(lane, request)), joins: isNative(lane) ? "asked" : undefined });
    else if (isImplied(lane)) {
      try {
        programs.push({ ...(await builtInLane(lane, request)), joins: "implied" });
      } catch (error) {
        if (!(error instanceof UsageError) || error instanceof MallocError) throw error;
        if (request.malloc !== undefined && !request.needsLanes) throw error;
        const loss =
          lane.name === request.language
            ? `The advice for ${lane.title} will be an estimate`
            : `${lane.title} is left out`;
        request.onNotice?.(`${loss}: ${error.message}.`);
      }
    }
  }
  return [...programs, ...own];
}

/** The strategy of a user's file, if some lane takes such files. */
export async function usersPolicy(
  given: string,
  request: LaneRequest,
  others: readonly LaneStrategy[],
  old?: OldVersion,
): Promise<LaneStrategy | undefined> {
  const own = await laneOfFile(given)?.usersOwn?.lane(given, request, old);
  if (!own) return undefined;
  // However many programs it takes, a language is one lane.
  const info = others.find(({ program }) => program.info.name === own.info.name)?.program.info ?? own.info;
  const [{ name, joins, ...described }] = own.strategies;
  return {
    ...{ name: uniqueName(`${name}@${info.name}`, others), spec: publicPath(pathOf(given)), file: given, ...described },
    ...{ sha256: own.sha256, program: { ...own, info }, strategy: name, onlyOn: [] },
  };
}

/**
 * The strategies of other lanes in a run: those that are named, those that `--native` or `--language` adds, and all of a
 * program's if none of them is named. In each lane, counterparts keep the order of our own.
 */
export async function resolveLaneStrategies(
  request: LaneRequest,
  specs: readonly string[],
  hosts: readonly ResolvedStrategy[],
  workloads: readonly ResolvedWorkload[],
): Promise<LaneStrategy[]> {
  const programs = await programsFor(request, specs);
  const known = programs.flatMap(({ info, strategies }) => strategies.map(({ name }) => `${name}@${info.name}`));
  const stray = specs.find((spec) => !known.includes(spec) && !laneOfFile(spec));
  if (stray && !programs.some(({ info }) => stray.endsWith(`@${info.name}`)))
    throw new UsageError(`${stray} needs the program of its lane: give it with --program`);
  if (stray) throw unknownName("strategy", stray, known);

  const builtIn = (list: readonly (ResolvedStrategy | ResolvedWorkload)[]): string[] =>
    list.flatMap(({ spec, foreign }) => (foreign ? [] : spec.split(":")[0]));
  const laneStrategies: LaneStrategy[] = [];
  for (const program of programs) {
    const { info, strategies, sha256 } = program;
    const named = specs.flatMap((spec) => strategies.filter(({ name }) => spec === `${name}@${info.name}`));
    const joining = (names: readonly string[]): LaneProgram["strategies"] =>
      names.flatMap((chosen) => strategies.filter(({ name, joins }) => name === chosen || joins.includes(chosen)));
    const counterparts = joining(builtIn(hosts));
    const hasNoTwin = counterparts.length === 0 && (program.joins === "implied" || named.length === 0);
    const takesAll = program.foreign ? named.length === 0 : !!program.joins && hasNoTwin;
    const besides = joining(builtIn(workloads));
    const wanted = takesAll ? [...counterparts, ...strategies] : program.joins ? [...counterparts, ...besides] : [];
    const added = [...new Set(wanted)].filter((strategy) => !named.includes(strategy));
    // The lane's baseline should be the counterpart of ours, and not one that was only named besides.
    const rank = (strategy: LaneProgram["strategies"][number]): number =>
      Number(strategy !== (counterparts[0] ?? (takesAll && wanted[0])));
    for (const { name, joins, ...described } of [...named, ...added].sort((a, b) => rank(a) - rank(b))) {
      const spec = `${name}@${info.name}`;
      const onlyOn = joins.includes(AND_THE_REST) ? [] : joins.filter((each) => program.workloads.has(each));
      laneStrategies.push({
        ...described,
        name: uniqueName(spec, laneStrategies),
        spec,
        sha256,
        program,
        strategy: name,
        onlyOn,
      });
    }
  }
  for (const given of specs) {
    const strategy = await usersPolicy(given, request, laneStrategies);
    if (!strategy) continue;
    // The first that is named is the baseline, unless that is the counterpart of ours.
    if (given === specs[0] && !request.native) laneStrategies.unshift(strategy);
    else laneStrategies.push(strategy);
  }
  return laneStrategies;
}

export function laneStrategiesOn(workload: ResolvedWorkload, laneStrategies: readonly LaneStrategy[]): LaneStrategy[] {
  return laneStrategies.filter(
    ({ program, onlyOn }) => onlyOn.length === 0 || onlyOn.includes(workloadIn(program, workload) ?? ""),
  );
}
