import { CHART_PADDING, type Chart } from "../charts/style.js";
import type { Block, Section, Switch } from "../document/blocks.js";
import { escapeHtml } from "../text/escape.js";
import type { Table } from "../text/table.js";
import { inlineSvg } from "./inline-svg.js";

/** The SVG of each chart, by its id. */
export type Svgs = ReadonlyMap<string, string>;

/** Longer text wraps. Anything shorter stays on one line, and the table scrolls. */
const LONGEST_UNWRAPPED = 40;

function cellHtml(text: string, column: string, { style }: Table): string {
  if (style === "choices") return `<td data-label="${escapeHtml(column)}">${escapeHtml(text)}</td>`;
  if (style !== "outcomes")
    return `<td${text.length > LONGEST_UNWRAPPED ? ' class="prose"' : ""}>${escapeHtml(text)}</td>`;
  const [outcome, ...remarks] = text.split(", ").map(escapeHtml);
  return `<td class="${outcome}">${outcome}${remarks.map((remark) => ` <small>${remark}</small>`).join("")}</td>`;
}

function tableHtml(table: Table): string {
  const { columns, rows, style, headings } = table;
  const head = columns.map((name) => `<th scope="col">${escapeHtml(name)}</th>`).join("");
  const body = rows.map(([name, ...cells], index) => {
    const { text, note, isSubRow, links = [] } = headings?.[index] ?? { text: name };
    const linked = links.map((link) =>
      link.anchor ? `<a href="#${link.anchor}">${escapeHtml(link.text)}</a>` : escapeHtml(link.text),
    );
    const label = escapeHtml(text) + (links.length > 0 ? ` <small>${linked.join(", ")}</small>` : "");
    return `<tr${isSubRow ? ' class="sub"' : ""}><th scope="row"${note ? ` title="${escapeHtml(note)}"` : ""}>${label}</th>${cells.map((text, at) => cellHtml(text, columns[at + 1], table)).join("")}</tr>`;
  });
  return `<div class="scroll${style ? ` ${style}` : ""}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body.join("")}</tbody></table></div>`;
}

function folded(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>${content}</details>`;
}

/** Radio buttons and the stylesheet do the switching, so it needs no script. */
function switchHtml({ id, label, options, panels }: Switch, svgs: Svgs): string {
  const buttons = Object.entries(options).map(
    ([value, option], index) =>
      `<input type="radio" name="${id}" value="${value}" id="${id}-${index}" class="on-${index}"${index === 0 ? " checked" : ""}><label for="${id}-${index}">${escapeHtml(option)}</label>`,
  );
  const contents = Object.values(options).map(
    (option, index) =>
      `<div class="at-${index}" data-title="${escapeHtml(`${label}: ${option}`)}">${blocksHtml(panels[index].blocks, svgs)}</div>`,
  );
  return `<div class="switch" role="group" aria-label="${label}"><span>${label}</span>${buttons.join("")}${contents.join("")}</div>`;
}

/** Tells whether a chart must be drawn again. */
export function fingerprintOf({ spec }: Chart): string {
  const text = JSON.stringify(spec);
  let [low, high] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = (Math.imul(high, 31) + (low >>> 15)) | 0;
  }
  return [low, high].map((half) => (half >>> 0).toString(36)).join("");
}

/** A grid's row names stand again over those of its picture, where they can stay in sight as it scrolls. */
export function plotHtml({ rowNames }: Chart, svg: string): string {
  if (!rowNames || !svg) return inlineSvg(svg);
  const width = Number(/ width="([\d.]+)"/.exec(svg)?.[1]) - rowNames.plotWidth - CHART_PADDING;
  const names = rowNames.names.map((name) => `<span>${escapeHtml(name)}</span>`).join("");
  const style = `width:${width}px;margin:0 -${width}px ${CHART_PADDING}px 0;line-height:${rowNames.height}px`;
  return `<div class="row-names" aria-hidden="true" style="${style}">${names}</div>${inlineSvg(svg)}`;
}

const SAVE = `<span class="save">Save as ${Object.entries({ svg: "SVG", png: "PNG", "vl.json": "Vega-Lite" })
  .map(([ending, name]) => `<button value="${ending}">${name}</button>`)
  .join(" ")}</span>`;

function chartHtml(chart: Chart, svgs: Svgs): string {
  const { id, title, caption, table, wide } = chart;
  return [
    `<figure id="chart-${id}"${wide ? ' class="wide"' : ""}><h3>${escapeHtml(title)}</h3>`,
    `<div class="plot" data-drawn="${fingerprintOf(chart)}">${plotHtml(chart, svgs.get(id) ?? "")}</div>`,
    `<figcaption>${escapeHtml(caption)} ${SAVE}${folded("Numbers", tableHtml(table))}</figcaption></figure>`,
  ].join("");
}

function blockHtml(block: Block, svgs: Svgs): string {
  switch (block.kind) {
    case "text":
      return `<p${block.tone ? ` class="${block.tone}"` : ""}>${escapeHtml(block.text)}</p>`;
    case "heading":
      return `<h3 class="part">${escapeHtml(block.text)}</h3>`;
    case "facts":
      return `<dl>${block.facts.map(([label, text]) => `<dt>${escapeHtml(label)}</dt><dd>${escapeHtml(text)}</dd>`).join("")}</dl>`;
    case "links":
      return `<p>${block.links.map(({ href, text }) => `<a href="${escapeHtml(href)}">${escapeHtml(text)}</a>`).join(" · ")}</p>`;
    case "code":
      return `<pre>${block.text.split("\n").map(escapeHtml).join("\n")}</pre>`;
    case "table":
      return tableHtml(block.table);
    case "fold":
      return folded(escapeHtml(block.summary), blocksHtml(block.blocks, svgs));
    case "switch":
      return switchHtml(block, svgs);
    case "prose":
      return block.prose.html;
    case "pictures":
    case "charts":
      return `<div class="charts">${block.charts.map((chart) => chartHtml(chart, svgs)).join("\n")}</div>`;
  }
}

export function blocksHtml(blocks: readonly Block[], svgs: Svgs): string {
  return blocks.map((block) => blockHtml(block, svgs)).join("\n");
}

export function sectionContent({ heading, role, blocks }: Section, svgs: Svgs): string {
  const title = heading ? `<h2>${escapeHtml(heading)}</h2>` : "";
  if (role === "reference") return folded(title, blocksHtml(blocks, svgs));
  return `${title}\n${blocksHtml(blocks, svgs)}`;
}

export function sectionHtml(section: Section, svgs: Svgs): string {
  return `<section id="${section.id}"${section.role ? ` class="${section.role}"` : ""}>${sectionContent(section, svgs)}</section>`;
}
