import { renderSvg } from "../charts/render.js";
import { chartsOf } from "../document/blocks.js";
import { reportDocument } from "../document/report.js";
import type { Results } from "../results/schema.js";
import { sectionContent } from "./sections.js";

// The page's script. The build bundles it with Vega, so that it redraws with the very code that drew the page.

function element<T extends HTMLElement>(id: string): T {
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
      element(section.id).innerHTML = sectionContent(section, svgs);
      element(section.id).ariaBusy = "false";
    }
  });
}

showTooltips();
if (element("results")) offerControls();
