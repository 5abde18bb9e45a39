import { printable } from "../../reports/text/escape.js";
import type { Progress } from "../run/progress.js";
import { EXIT, tell } from "./output.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const CLEAR_LINE = "\r\x1b[K";

function timeLeft(seconds: number | undefined): string {
  if (seconds === undefined) return "";
  return `, about ${seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`} left`;
}

/**
 * Runs long work with progress on standard error: one line that is rewritten in a terminal, and a line for each part in
 * a pipe. The first Ctrl-C asks the work to stop and keep what it has, and a second ends the process.
 */
export async function withProgress<T>(
  work: (signal: AbortSignal, show: (progress: Progress) => void, say: (line: string) => void) => Promise<T>,
): Promise<T> {
  const { stderr } = process;
  const rewrites = stderr.isTTY && process.env.TERM !== "dumb";
  const announced = new Set<string>();
  const show = ({ label, step, done, total, part: number = done + 1, secondsLeft }: Progress): void => {
    const part = `[${Math.min(number, total)}/${total}] ${printable(label)}`;
    if (rewrites)
      stderr.write(
        CLEAR_LINE + `${part}: ${printable(step)}${timeLeft(secondsLeft)}`.slice(0, (stderr.columns || 80) - 1),
      );
    else if (step !== "done" && announced.size < announced.add(label).size) tell(part + timeLeft(secondsLeft));
  };

  const controller = new AbortController();
  let stoppedAt = 0;
  const stop = (): void => {
    process.exitCode = EXIT.interrupted;
    // npm passes on the Ctrl-C that the terminal has already delivered, so one press can arrive twice.
    if (controller.signal.aborted && performance.now() - stoppedAt > 500) process.exit();
    stoppedAt ||= performance.now();
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work(controller.signal, show, (line) => {
      if (rewrites) stderr.write(CLEAR_LINE);
      tell(line);
    });
  } finally {
    if (rewrites) stderr.write(CLEAR_LINE);
  }
}
