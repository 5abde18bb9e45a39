import type { Chart } from "../charts/style.js";
import type { Block, Section } from "../document/blocks.js";
import { escapeHtml } from "../text/escape.js";
import type { Table } from "../text/table.js";
import { inlineSvg } from "./inline-svg.js";

/** The SVG of each chart, by its id. */
export type Svgs = ReadonlyMap<string, string>;

/** Longer text wraps. Anything shorter stays on one line, and the table scrolls. */
const LONGEST_UNWRAPPED = 40;

function cellHtml(text: string, { style }: Table): string {
  if (style !== "outcomes")
    return `<td${text.length > LONGEST_UNWRAPPED ? ' class="prose"' : ""}>${escapeHtml(text)}</td>`;
  const [outcome, ...remarks] = text.split(", ").map(escapeHtml);
  return `<td class="${outcome}">${outcome}${remarks.map((remark) => ` <small>${remark}</small>`).join("")}</td>`;
}

function tableHtml(table: Table): string {
  const { columns, rows, style, anchors } = table;
  const head = columns.map((name) => `<th scope="col">${escapeHtml(name)}</th>`).join("");
  const body = rows.map(([name, ...cells], index) => {
    const label = anchors?.[index] ? `<a href="#${anchors[index]}">${escapeHtml(name)}</a>` : escapeHtml(name);
    return `<tr><th scope="row">${label}</th>${cells.map((text) => cellHtml(text, table)).join("")}</tr>`;
  });
  return `<div class="scroll${style ? ` ${style}` : ""}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body.join("")}</tbody></table></div>`;
}

function folded(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>${content}</details>`;
}

/** Radio buttons and the stylesheet do the switching, so it needs no script. */
function switchHtml({ id, label, options }: Block & { kind: "switch" }, svgs: Svgs): string {
  const buttons = options.map(
    (option, index) =>
      `<input type="radio" name="${id}" id="${id}-${index}"${index === 0 ? " checked" : ""}><label for="${id}-${index}">${escapeHtml(option.label)}</label>`,
  );
  const panels = options.map(
    (option) => `<div data-title="${escapeHtml(`${label}: ${option.label}`)}">${blocksHtml(option.blocks, svgs)}</div>`,
  );
  return `<div class="switch" role="radiogroup" aria-label="${escapeHtml(label)}"><span>${escapeHtml(label)}</span>${buttons.join("")}${panels.join("")}</div>`;
}

function chartHtml({ id, title, caption, table, wide }: Chart, svgs: Svgs): string {
  return [
    `<figure id="chart-${id}"${wide ? ' class="wide"' : ""}><h3>${escapeHtml(title)}</h3>`,
    `<div class="plot">${inlineSvg(svgs.get(id) ?? "")}</div>`,
    `<figcaption>${escapeHtml(caption)}${folded("Numbers", tableHtml(table))}</figcaption></figure>`,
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
    case "charts":
      return `<div class="charts">${block.charts.map((chart) => chartHtml(chart, svgs)).join("\n")}</div>`;
  }
}

function blocksHtml(blocks: readonly Block[], svgs: Svgs): string {
  return blocks.map((block) => blockHtml(block, svgs)).join("\n");
}

export function sectionContent({ heading, role, blocks }: Section, svgs: Svgs): string {
  const title = `<h2>${escapeHtml(heading)}</h2>`;
  if (role === "reference") return folded(title, blocksHtml(blocks, svgs));
  const words = role === "workload" ? blocks.findIndex(({ kind }) => kind !== "text") : 0;
  const opening = words > 0 ? `<div>${title}${blocksHtml(blocks.slice(0, words), svgs)}</div>` : title;
  return `${opening}\n${blocksHtml(blocks.slice(words), svgs)}`;
}
