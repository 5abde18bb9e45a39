import { formatList } from "../../reports/text/units.js";
import { scrub } from "../system/privacy.js";
import type { Behaviour, Execution, Output } from "./execute.js";

/** The outputs, by the names that --ignore takes. */
export const STREAMS = { stdout: "output", stderr: "error output" } as const satisfies Record<string, Output>;
export type Stream = keyof typeof STREAMS;

const PARTS = ["exit status", "output", "error output"] as const;

/** Holds a variant's runs to the plain ones. What differs between those is not held against it. */
export class Standard {
  private readonly ignored: readonly (keyof Behaviour)[];

  constructor(
    private readonly plain: () => readonly Execution[],
    ignored: readonly Stream[],
  ) {
    this.ignored = ignored.map((stream) => STREAMS[stream]);
  }

  /** Why a run does not count. */
  faultOf(
    { behaviour, lastLines, hasTimedOut }: Execution,
    parts: readonly (keyof Behaviour)[] = PARTS,
  ): string | undefined {
    if (hasTimedOut) return "it did not finish";
    const [own] = this.plain();
    const part = parts.find(
      (each) => !this.ignored.includes(each) && !this.varies(each) && behaviour[each] !== own.behaviour[each],
    );
    if (!part) return undefined;
    if (part === "exit status") return `it ended with ${behaviour[part]} in place of ${own.behaviour[part]}`;
    const ending = lastLines[part] === own.lastLines[part] ? "" : `, and ends "${scrub(lastLines[part])}"`;
    return `its ${part} differs from the program's own${ending}`;
  }

  /** What was not compared, and what to do if variants have failed for their outputs. */
  notes(faults: readonly (string | null)[]): string[] {
    const varying = PARTS.filter((part) => !this.ignored.includes(part) && this.varies(part));
    const blamed = Object.entries(STREAMS).filter(([, part]) =>
      faults.some((why) => why?.startsWith(`its ${part} differs`)),
    );
    return [
      ...(varying.length > 0
        ? [`No variant was held to its ${formatList(varying)}, in which two plain runs differ.`]
        : []),
      ...blamed.map(
        ([stream, part]) => `If its ${part} may differ, as when it prints a time, give --ignore ${stream}.`,
      ),
    ];
  }

  private varies(part: keyof Behaviour): boolean {
    return new Set(this.plain().map(({ behaviour }) => behaviour[part])).size > 1;
  }
}
