import type { TraceFacts } from "../results/trace.js";
import { printable } from "../text/escape.js";
import { formatBytes, formatCount } from "../text/units.js";
import { type Chart, COLOURED, INK, literal, lookAt, specOf } from "./style.js";

const PLOT = { width: 420, height: 64 };

/** The live bytes of each arena's blocks and of the rest: through the whole trace, and through a few resets. */
export function traceCharts({ arenas = [], views = [] }: TraceFacts): Chart[] {
  const names = [
    ...arenas.map(({ scope }) => `the arena in ${scope}`),
    arenas.length > 0 ? "all other blocks" : "all blocks",
  ];
  return views.map(({ from, to, least, most }, view) => {
    const rows = names.map((name, group) => {
      const top = Math.max(1, ...most[group]);
      const tip = printable(`${name}: up to ${formatBytes(top)}`);
      const values = most[group].flatMap((high, point, { length }) =>
        [high, least[group][point]].map((bytes, half) => ({
          at: from + ((point + half / 2) * (to - from)) / length,
          bytes,
          colour: lookAt(group).colour,
          tip,
        })),
      );
      const labels = JSON.stringify({ 0: "0", [top]: formatBytes(top) });
      const isLast = group === names.length - 1;
      return {
        ...PLOT,
        title: { text: literal(name), anchor: "start", frame: "group", color: INK, fontSize: 11, offset: 2 },
        data: { values },
        mark: { type: "area", line: false },
        encoding: {
          x: {
            field: "at",
            type: "quantitative",
            scale: { domain: [from, to], nice: false },
            axis: { title: isLast ? "allocations so far" : null, labels: isLast, tickCount: 4, format: ",d" },
          },
          y: {
            field: "bytes",
            type: "quantitative",
            stack: null,
            scale: { domain: [0, top], nice: false },
            axis: { title: "live bytes", titleFontSize: 10, values: [0, top], labelExpr: `${labels}[datum.value]` },
          },
          ...COLOURED,
        },
      };
    });
    const title = view === 0 ? "Live bytes through the whole trace" : "Live bytes through a few resets of the arena";
    return {
      id: view === 0 ? "trace-live-bytes" : "trace-live-bytes-close-up",
      formerId: view === 0 ? "trace-whole" : "trace-close",
      title,
      caption: `From allocation ${formatCount(from)} to ${formatCount(to)}. Each row has a scale of its own. An arena suits blocks whose bytes fall to zero again and again.`,
      spec: specOf(title, { vconcat: rows }),
      table: {
        columns: ["Blocks", "Least", "Most"],
        rows: names.map((name, group) => [
          name,
          formatBytes(Math.min(...least[group])),
          formatBytes(Math.max(...most[group])),
        ]),
      },
    };
  });
}
