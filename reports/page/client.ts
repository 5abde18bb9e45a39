import { renderSvg } from "../charts/render.js";
import { chartsOf } from "../document/blocks.js";
import { reportDocument } from "../document/report.js";
import type { Results } from "../results/schema.js";
import { sectionContent } from "./sections.js";

// The page's script. The build bundles it with Vega, so that it redraws with the very code that drew the page.

function element<T extends HTMLElement | null = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

function showTooltips(): void {
  const tooltip = element("tooltip");
  const update = ({ target, clientX, clientY }: PointerEvent): void => {
    const text = (target as Element).closest('[role="graphics-symbol"]')?.getAttribute("aria-label");
    tooltip.hidden = !text;
    if (!text) return;
    tooltip.textContent = text;
    tooltip.style.left = `${Math.max(0, Math.min(clientX + 12, innerWidth - tooltip.offsetWidth - 20))}px`;
    tooltip.style.top = `${Math.max(0, clientY - tooltip.offsetHeight - 8)}px`;
  };
  document.addEventListener("pointermove", update);
  document.addEventListener("pointerdown", update);
}

/** What the reader has unfolded or switched to stays so. */
function replaceContent(section: HTMLElement, html: string): void {
  const folds = (): HTMLDetailsElement[] => [...section.querySelectorAll<HTMLDetailsElement>(":scope > details")];
  const open = folds().map((fold) => fold.open);
  const chosen = [...section.querySelectorAll(":checked")].map(({ id }) => id);
  section.innerHTML = html;
  for (const [index, fold] of folds().entries()) fold.open = open[index] ?? false;
  for (const id of chosen) element<HTMLInputElement | null>(id)?.click();
}

/** For browsers that have no way to say it in the stylesheet. */
function unfoldForPrint(): void {
  let closed: HTMLDetailsElement[] = [];
  addEventListener("beforeprint", () => {
    closed = [...document.querySelectorAll<HTMLDetailsElement>("section > details:not([open])")];
    for (const fold of closed) fold.open = true;
  });
  addEventListener("afterprint", () => {
    for (const fold of closed) fold.open = false;
  });
}

function offerControls(): void {
  const results: Results = JSON.parse(element("results").textContent ?? "");
  const form = element<HTMLFormElement>("controls");
  const boxes = [...form.querySelectorAll("input")];
  let latest = 0;

  form.hidden = false;
  form.addEventListener("change", async () => {
    const turn = ++latest;
    const names = results.strategies.map(({ name }) => name);
    const baseline = names[Number(form.querySelector("select")?.value)];
    const { sections } = reportDocument(results, {
      baseline,
      hidden: names.filter((_, index) => !boxes[index].checked),
    });
    for (const each of document.querySelectorAll("section")) {
      each.hidden = !sections.some(({ id }) => id === each.id);
      each.ariaBusy = String(!each.hidden);
    }
    for (const section of sections) {
      const svgs = new Map<string, string>();
      for (const { id, spec } of chartsOf({ sections: [section] })) svgs.set(id, await renderSvg(spec));
      // Let the browser paint between sections, and give way if the reader has chosen again.
      await new Promise((resolve) => setTimeout(resolve));
      if (turn !== latest) return;
      replaceContent(element(section.id), sectionContent(section, svgs));
      element(section.id).ariaBusy = "false";
    }
  });
}

showTooltips();
unfoldForPrint();
if (element("results")) offerControls();
