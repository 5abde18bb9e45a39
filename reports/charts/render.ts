import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { textWidth } from "./text-width.js";

const { Error: ERROR_LEVEL, logger, parse, View, Warn } = vega;

// Vega exports this hook but does not declare it. With it, Node and every browser also lay a chart out alike.
(vega as unknown as { textMetrics: { width: typeof textWidth } }).textMetrics.width = textWidth;

export interface RenderOptions {
  /** Vega only logs its warnings. The tests make them fail. */
  onWarning?(message: string): void;
}

export async function renderSvg(spec: TopLevelSpec, { onWarning }: RenderOptions = {}): Promise<string> {
  const errors: string[] = [];
  const log: vega.LoggerInterface = logger(onWarning ? Warn : ERROR_LEVEL, undefined, (method, _level, parts) => {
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
