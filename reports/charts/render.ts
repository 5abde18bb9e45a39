import { Error as ERROR_LEVEL, type LoggerInterface, logger, parse, View, Warn } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";

export interface RenderOptions {
  /** Vega only logs its warnings. The tests make them fail. */
  onWarning?(message: string): void;
}

export async function renderSvg(spec: TopLevelSpec, { onWarning }: RenderOptions = {}): Promise<string> {
  const errors: string[] = [];
  const log: LoggerInterface = logger(onWarning ? Warn : ERROR_LEVEL, undefined, (method, _level, parts) => {
    if (method === "error") errors.push([...parts].join(" "));
    else onWarning?.([...parts].join(" "));
  });
  const view = new View(parse(compile(spec, { logger: log }).spec), { renderer: "none", logger: log });
  try {
    const svg = await view.toSVG();
    if (errors.length > 0) throw new Error(`a chart failed to draw: ${errors.join("; ")}`);
    return svg;
  } finally {
    view.finalize();
  }
}
