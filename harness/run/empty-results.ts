import { availableParallelism, cpus, release, totalmem, type } from "node:os";
import { type Environment, FORMAT, type Results, type StrategyInfo } from "../../reports/results/schema.js";
import { fastCores } from "../measure/timing/cores.js";
import { METHOD_VERSION } from "../measure/timing/reference-loop.js";
import { countsCpuTime } from "../measure/timing/stopwatch.js";
import { timingFlags } from "../measure/v8-flags.js";
import { workingCommit } from "../system/git.js";
import { ownVersion } from "../system/own-files.js";
import { pageFaultsOf } from "../system/processes/process-status.js";
import { canHold } from "../system/processes/solo.js";
import type { RunPlan } from "./plan.js";

function clockCostMs(): number {
  const READINGS = 1000;
  const rounds = Array.from({ length: 300 }, () => {
    const start = performance.now();
    for (let i = 1; i < READINGS; i++) performance.now();
    return (performance.now() - start) / READINGS;
  });
  return Math.min(...rounds);
}

function platformLacks(): string[] | undefined {
  const has = {
    pinning: fastCores().length > 0,
    "cpu-time": countsCpuTime,
    "page-faults": pageFaultsOf(process.pid) !== undefined,
    holding: canHold,
  };
  const lacks = Object.entries(has).flatMap(([name, isThere]) => (isThere ? [] : name));
  return lacks.length > 0 ? lacks : undefined;
}

export function describeEnvironment(): Environment {
  return {
    ownbench: ownVersion(),
    node: process.versions.node,
    v8: process.versions.v8,
    // The rest of a kernel's release may name its builder or host.
    os: `${type()} ${/^[\d.]*\d/.exec(release())?.[0] ?? ""}`.trim(),
    arch: process.arch,
    cpu: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    pinned: false,
    lacks: platformLacks(),
    workerFlags: timingFlags(),
    yardstick: METHOD_VERSION,
    clockMs: clockCostMs(),
  };
}

function strategyInfo({ name, summary, type, sha256, capabilities: all }: StrategyInfo): StrategyInfo {
  const capabilities = all && {
    share: all.share,
    reclaim: all.reclaim,
    reclaimsCycles: all.reclaimsCycles,
    nodes: all.nodes,
  };
  return { name, summary, type, capabilities, sha256 };
}

export function emptyResults(
  plan: Pick<RunPlan, "settings" | "strategies"> &
    Partial<Pick<RunPlan, "laneStrategies" | "label" | "structure" | "trace">>,
): Results {
  const { strategies, laneStrategies = [] } = plan;
  const lanes = [...new Set(laneStrategies.map(({ program }) => program.info))];
  return {
    format: FORMAT,
    tool: "ownbench",
    startedAt: new Date().toISOString(),
    environment: {
      ...describeEnvironment(),
      label: plan.label,
      git: workingCommit(),
      lanes: lanes.length > 0 ? lanes : undefined,
    },
    settings: plan.settings,
    structure: plan.structure,
    trace: plan.trace,
    strategies: [...strategies, ...laneStrategies].map(strategyInfo),
    workloads: [],
    pending: [],
    cells: [],
    mistakes: [],
  };
}
