import type { Against } from "../../reports/results/against.js";
import { formatList } from "../../reports/text/units.js";
import { missingFeatures } from "../check/features.js";
import type { LaneRequest } from "../lanes/built-in.js";
import { type LaneStrategy, usersPolicy } from "../lanes/lane-strategies.js";
import { laneOfFile } from "../lanes/registry.js";
import type { Step } from "../measure/step.js";
import { askModel } from "../measure/untimed/reference.js";
import { UsageError } from "../system/error.js";
import {
  type ResolvedStrategy,
  resolveAllocator,
  resolveStrategies,
  resolveWorkloads,
} from "../system/modules/resolve.js";
import { IsNew, type OldVersion, openOldVersion } from "../system/old-version.js";

// Turns the plan of a run into one that measures the user's code beside its old version, and nothing else.

interface Field {
  readonly strategies: readonly ResolvedStrategy[];
  readonly laneStrategies: readonly LaneStrategy[];
  readonly steps: readonly Step[];
}

type Request = LaneRequest & { readonly against: string; readonly allocator?: string };

const MODEL_SECONDS = 60;

/** Nothing, for what the old version does not have. */
async function ifThere<T>(spec: string, version: OldVersion, resolve: () => Promise<T>): Promise<T | undefined> {
  try {
    return await resolve();
  } catch (error) {
    if (error instanceof IsNew) return undefined;
    if (!(error instanceof UsageError)) throw error;
    const cure = version.commit ? ". If it needs files that git does not keep, give a folder where they are built" : "";
    throw new UsageError(`${spec} cannot be measured as it is in ${version.name}: ${error.message}${cure}`);
  }
}

/** A user's workload runs in both versions, if they do the same work. */
async function withOldWorkload(step: Step, version: OldVersion, notes: Set<string>, seconds: number): Promise<Step> {
  const { spec, file = spec, foreign } = step.workload;
  const [old] = (foreign && (await ifThere(spec, version, () => resolveWorkloads([file], version)))) || [];
  if (old) {
    const modelOf = (url: string, folder?: string): Promise<unknown> =>
      askModel({ ...step, workload: { ...step.workload, url } }, { timeoutSeconds: seconds }, folder);
    const [before, now] = await Promise.all([modelOf(old.url, version.folder), modelOf(step.workload.url)]);
    if (before === now) return { ...step, oldWorkloadUrl: old.url };
    notes.add(`${spec} gives another checksum in ${version.name}, so only its new version was run.`);
  } else if (foreign) notes.add(`${spec} is new since ${version.name}.`);
  return step;
}

/**
 * @param given The strategies of TypeScript as the user named them, in the order of `field`.
 */
export async function planAgainst(
  field: Field,
  given: readonly string[],
  request: Request,
): Promise<Field & { readonly against: Against }> {
  const version = openOldVersion(request.against);
  const notes = new Set<string>();
  const hasOwnWorkload = field.steps.some(({ workload }) => workload.foreign);
  const pairs: Against["pairs"] = [];
  /** The old version goes first, so that it is the baseline. */
  const paired = <T extends { name: string; spec: string }>(now: T, old: T | undefined): T[] => {
    if (old) pairs.push({ old: `${now.name} (old)`, new: now.name });
    else notes.add(`${now.spec} is new since ${version.name}, so it was checked and not timed.`);
    return old ? [{ ...old, name: `${now.name} (old)`, spec: now.spec, isOld: true }, now] : [now];
  };

  const sides: ResolvedStrategy[][] = [];
  for (const [index, now] of field.strategies.entries()) {
    if (!now.foreign && !hasOwnWorkload) continue;
    const old = await ifThere(now.spec, version, async () =>
      resolveStrategies([given[index]], await resolveAllocator(request.allocator, version), missingFeatures, version),
    );
    sides.push(paired(now, old?.[0]));
  }
  const laneStrategies: LaneStrategy[] = [];
  for (const now of field.laneStrategies.filter(({ spec }) => laneOfFile(spec))) {
    const old = await ifThere(now.spec, version, () => usersPolicy(now.file ?? now.spec, request, [now], version));
    laneStrategies.push(...paired(now, old));
  }
  const strategies = sides.flat();
  if (strategies.length + laneStrategies.length === 0)
    throw new UsageError("--against needs a module or a C++ policy of yours, such as -s ./mine.ts");
  const unneeded = [...field.strategies, ...field.laneStrategies].filter(
    (each) => ![...strategies, ...laneStrategies].includes(each),
  );
  if (unneeded.length > 0)
    request.onNotice?.(`--against leaves out ${formatList(unneeded.map(({ name }) => name))}: no file of yours.`);

  const steps: Step[] = [];
  for (const plain of field.steps) {
    const step = await withOldWorkload(plain, version, notes, request.timeoutSeconds ?? MODEL_SECONDS);
    // A strategy of ours has two sides only where the workload has.
    const needed = (side: ResolvedStrategy[]): ResolvedStrategy[] =>
      step.oldWorkloadUrl || side[0].foreign ? side : step.workload.foreign ? side.slice(-1) : [];
    steps.push({ ...step, strategies: sides.flatMap(needed), brief: true });
  }
  const lockFile = version.otherLockFile();
  if (lockFile)
    notes.add(
      `${lockFile} differs in ${version.name}, but both versions ran on the packages that are installed now. To compare those too, give a folder with its own packages.`,
    );
  const against = { name: version.name, commit: version.commit, pairs, notes: [...notes], changes: [] };
  return { strategies, laneStrategies, steps, against };
}
