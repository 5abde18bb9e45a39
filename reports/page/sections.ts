import { type Chart, INK } from "../charts/style.js";
import type { Block, Section } from "../document/blocks.js";
import { escapeHtml } from "../text/escape.js";
import type { Table } from "../text/table.js";

/** The SVG of each chart, by its id. */
export type Svgs = ReadonlyMap<string, string>;

/** Longer text wraps. Anything shorter stays on one line, and the table scrolls. */
const LONGEST_UNWRAPPED = 40;

function tableHtml({ columns, rows, outcomes }: Table): string {
  const cell = (text: string, index: number): string => {
    if (index === 0) return `<th scope="row">${escapeHtml(text)}</th>`;
    const style = outcomes ? ` class="${escapeHtml(text)}"` : text.length > LONGEST_UNWRAPPED ? ' class="prose"' : "";
    return `<td${style}>${escapeHtml(text)}</td>`;
  };
  const head = columns.map((name) => `<th scope="col">${escapeHtml(name)}</th>`).join("");
  const body = rows.map((row) => `<tr>${row.map(cell).join("")}</tr>`).join("");
  return `<div class="scroll" tabindex="0"><table${outcomes ? ' class="outcomes"' : ""}><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function folded(summary: string, table: Table): string {
  return `<details><summary>${escapeHtml(summary)}</summary>${tableHtml(table)}</details>`;
}

/** Lets the page's colours and font through, and drops what only Vega's own renderer needs. Text is left as it is. */
function inlineSvg(svg: string): string {
  return svg.replace(/<rect [^>]*fill="white"\/>/, "").replace(/<[^>]+>/g, (tag) =>
    tag.replace(/ ([\w:-]+)="([^"]*)"/g, (attribute, name: string, value: string) => {
      if (/^(class|font-family|pointer-events|aria-roledescription|xmlns.*|version)$/.test(name)) return "";
      if (name === "aria-label") return attribute;
      if (name === "opacity" && value === "1") return "";
      return ` ${name}="${value === INK ? "currentColor" : value.replace(/(\.\d{2})\d+(?![\de])/g, "$1")}"`;
    }),
  );
}

function chartHtml({ id, title, caption, table, wide }: Chart, svgs: Svgs): string {
  return [
    `<figure id="chart-${id}"${wide ? ' class="wide"' : ""}><h3>${escapeHtml(title)}</h3>`,
    `<div class="plot">${inlineSvg(svgs.get(id) ?? "")}</div>`,
    `<figcaption>${escapeHtml(caption)}${folded("Numbers", table)}</figcaption></figure>`,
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
      return block.foldedAs ? folded(block.foldedAs, block.table) : tableHtml(block.table);
    case "charts":
      return `<div class="charts">${block.charts.map((chart) => chartHtml(chart, svgs)).join("\n")}</div>`;
  }
}

export function sectionContent({ heading, blocks }: Section, svgs: Svgs): string {
  return [`<h2>${escapeHtml(heading)}</h2>`, ...blocks.map((block) => blockHtml(block, svgs))].join("\n");
}
