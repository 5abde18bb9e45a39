import type { Document } from "../document/blocks.js";
import { type PageData, packData } from "../page/data.js";
import { type Svgs, sectionHtml } from "../page/sections.js";
import { STYLESHEET } from "../page/stylesheet.js";
import { escapeHtml } from "../text/escape.js";

/** The bundle of `page/client.ts`: in the page, or for a site in a file that all its pages share. */
export type Script = { readonly code: string } | { readonly path: string };

const NO_REQUESTS = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/** No request may leave the page, but for a site's script. Vega compiles its expressions with `Function`. */
const policyFor = (script: Script): string =>
  `${NO_REQUESTS}; script-src ${"code" in script ? "'unsafe-inline'" : "'self' file:"} 'unsafe-eval'`;

function pageOf({ title, lead, home }: Document, policy: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)} · ownbench</title>
<style>${STYLESHEET}</style>
</head>
<body>
<header><h1>${escapeHtml(title)}</h1><p class="quiet">${escapeHtml(lead)}${home ? ` <a href="${home}">All runs</a>` : ""}</p></header>
${body}
</body>
</html>
`;
}

/** A page of text and tables alone. */
export function plainPage(document: Document): string {
  const sections = document.sections.map((section) => sectionHtml(section, new Map()));
  return pageOf(document, NO_REQUESTS, `<main>\n${sections.join("\n")}\n</main>`);
}

export function htmlPage(document: Document, svgs: Svgs, script: Script, data: PageData): string {
  const { sections } = document;
  const links = sections.flatMap(({ id, heading, label = heading }) =>
    label ? `<a href="#${id}">${escapeHtml(label)}</a>` : [],
  );
  const body = sections.map((section) => sectionHtml(section, svgs));
  // The answer comes first, and the means to explore after it.
  const after = sections.findLastIndex(({ id }) => id === "overview" || id === "text");
  body.splice(after + 1, 0, `<nav>${links.join("")}</nav>`);
  return pageOf(
    document,
    policyFor(script),
    `<form id="controls" autocomplete="off" hidden></form>
<main>
${body.join("\n")}
</main>
<div id="tooltip" role="tooltip" hidden></div>
<script type="application/gzip" id="results">${packData(data)}</script>
${"code" in script ? `<script>${script.code}</script>` : `<script src="${script.path}"></script>`}`,
  );
}
