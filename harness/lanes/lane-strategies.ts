import { strategies as ownStrategies } from "../../strategies/registry.js";
import type { Capabilities } from "../../strategies/strategy.js";
import { pathOf } from "../files/location.js";
import { publicPath } from "../files/privacy.js";
import { type ResolvedStrategy, type ResolvedWorkload, uniqueName } from "../modules/resolve.js";
import { UsageError, unknownName } from "../usage/error.js";
import { CPP_LANE, cppLane } from "./cpp-lane.js";
import { isPolicyHeader, policyLane } from "./cpp-policy.js";
import { type Lane, userLane } from "./lane.js";

/** A strategy of another lane. */
export interface LaneStrategy extends Pick<ResolvedStrategy, "name" | "spec" | "summary" | "sha256"> {
  /** Those of its counterpart, if it has one. */
  readonly capabilities?: Capabilities;
  readonly lane: Lane;
  /** What its program calls it. */
  readonly strategy: string;
  /** The workloads that it was written for, if it is for only some. It has no cell in the others. */
  readonly onlyOn: readonly string[];
}

/** Each field matches a flag of `ownbench run`. */
export interface LaneRequest {
  readonly native?: boolean;
  /** Paths of executables. */
  readonly programs?: readonly string[];
  readonly malloc?: string;
  readonly timeoutSeconds?: number;
  onNotice?(message: string): void;
}

const WITH_LANE = /^([\w-]+)@([\w-]+)$/;

export const isOfLane = (spec: string): boolean => WITH_LANE.test(spec) || isPolicyHeader(spec);

/** What a program calls a workload. The C++ lane has none of a user's, whatever its name. */
export function workloadIn(lane: Lane, { name, foreign }: ResolvedWorkload): string | undefined {
  const plain = name.replace(/#\d+$/, "");
  return lane.workloads.has(plain) && (lane.foreign || !foreign) ? plain : undefined;
}

async function lanesFor(request: LaneRequest, specs: readonly string[]): Promise<Lane[]> {
  const lanes: Lane[] = [];
  for (const path of request.programs ?? []) lanes.push(await userLane(path, request.timeoutSeconds));
  const isNamed =
    specs.some((spec) => spec.endsWith(`@${CPP_LANE}`)) && !lanes.some(({ info }) => info.name === CPP_LANE);
  if (request.native || isNamed) lanes.unshift(await cppLane(request.malloc, request.onNotice));
  else if (request.malloc !== undefined && !specs.some(isPolicyHeader))
    throw new UsageError(`--malloc needs --native, or a strategy such as manual@${CPP_LANE}`);
  const names = lanes.map(({ info }) => info.name);
  if (specs.some(isPolicyHeader) && lanes.some(({ foreign, info }) => foreign && info.name === CPP_LANE))
    names.push(CPP_LANE);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new UsageError(`two programs call their lane "${twice}"`);
  return lanes;
}

/**
 * The strategies of other lanes in a run: those that are named, those that `--native` adds, and all of a program's if
 * none of them is named. In each lane, counterparts keep the order of our own.
 */
export async function resolveLaneStrategies(
  request: LaneRequest,
  specs: readonly string[],
  hosts: readonly ResolvedStrategy[],
  workloads: readonly ResolvedWorkload[],
): Promise<LaneStrategy[]> {
  const lanes = await lanesFor(request, specs);
  const known = lanes.flatMap(({ info, strategies }) => strategies.map(({ name }) => `${name}@${info.name}`));
  const stray = specs.find((spec) => !known.includes(spec) && !isPolicyHeader(spec));
  if (stray && !lanes.some(({ info }) => stray.endsWith(`@${info.name}`)))
    throw new UsageError(`${stray} needs the program of its lane: give it with --program`);
  if (stray) throw unknownName("strategy", stray, known);

  const builtIn = (list: readonly (ResolvedStrategy | ResolvedWorkload)[]): string[] =>
    list.flatMap(({ spec, foreign }) => (foreign ? [] : spec.split(":")[0]));
  const laneStrategies: LaneStrategy[] = [];
  for (const lane of lanes) {
    const { info, strategies, sha256 } = lane;
    const named = specs.flatMap((spec) => strategies.filter(({ name }) => spec === `${name}@${info.name}`));
    const counterparts = [...builtIn(hosts), ...builtIn(workloads)].flatMap((chosen) =>
      strategies.filter(({ name, joins }) => name === chosen || joins.includes(chosen)),
    );
    const wanted = [
      ...((lane.foreign ? named.length === 0 : request.native) ? counterparts : []),
      ...(lane.foreign && named.length === 0 ? strategies : []),
    ];
    const added = [...new Set(wanted)].filter((strategy) => !named.includes(strategy));
    if (named.length + added.length === 0)
      throw new UsageError(
        `none of these strategies has a counterpart in ${info.title}. Name one with -s: ${known.join(", ")}`,
      );
    // The lane's baseline should be the counterpart of ours, and not one that was only named besides.
    const rank = (strategy: Lane["strategies"][number]): number => Number(strategy !== wanted[0]);
    for (const { name, summary, joins } of [...named, ...added].sort((a, b) => rank(a) - rank(b))) {
      const spec = `${name}@${info.name}`;
      const onlyOn = joins.filter((each) => lane.workloads.has(each));
      const capabilities = ownStrategies.find((own) => own.name === name)?.capabilities;
      laneStrategies.push({
        name: uniqueName(spec, laneStrategies),
        spec,
        summary,
        sha256,
        capabilities,
        lane,
        strategy: name,
        onlyOn,
      });
    }
  }
  for (const given of specs.filter(isPolicyHeader)) {
    const own = await policyLane(given, request.malloc, request.onNotice);
    // However many programs it takes, C++ is one lane.
    const info = laneStrategies.find(({ lane }) => lane.info.name === CPP_LANE)?.lane.info ?? own.info;
    const [{ name, summary }] = own.strategies;
    const strategy = {
      ...{ name: uniqueName(`${name}@${CPP_LANE}`, laneStrategies), spec: publicPath(pathOf(given)), summary },
      ...{ sha256: own.sha256, lane: { ...own, info }, strategy: name, onlyOn: [] },
    };
    // The first that is named is the baseline, unless that is the counterpart of ours.
    if (given === specs[0] && !request.native) laneStrategies.unshift(strategy);
    else laneStrategies.push(strategy);
  }
  return laneStrategies;
}

export function laneStrategiesOn(workload: ResolvedWorkload, laneStrategies: readonly LaneStrategy[]): LaneStrategy[] {
  return laneStrategies.filter(
    ({ lane, onlyOn }) => onlyOn.length === 0 || onlyOn.includes(workloadIn(lane, workload) ?? ""),
  );
}
