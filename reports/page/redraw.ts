import { renderSvg } from "../charts/render.js";
import { type Block, chartsOf, type Section } from "../document/blocks.js";
import { blocksHtml, plotHtml, sectionContent } from "./sections.js";

const isInView = (element: Element): boolean => {
  const { top, bottom, height } = element.getBoundingClientRect();
  return height > 0 && bottom > 0 && top < innerHeight && !element.closest("details:not([open])");
};

/** A fold by its summary, and the figure or panel that it lies in. */
const nameOf = (fold: HTMLDetailsElement): string => {
  const home = fold.closest<HTMLElement>("figure, [data-title]");
  return `${home?.id} ${home?.dataset.title} ${fold.firstElementChild?.textContent}`;
};

const withEmptyPanels = (block: Block): Block =>
  block.kind === "switch" ? { ...block, panels: block.panels.map(() => ({ blocks: [] })) } : block;

const panelsIn = (element: HTMLElement): HTMLElement[] => [
  ...element.querySelectorAll<HTMLElement>(":scope > .switch > [data-title]"),
];

/** Brings the page up to date piece by piece, and first what the reader can see. Until then a piece is marked as busy. */
export class Redrawing {
  private readonly due = new Map<HTMLElement, () => void | Promise<void>>();
  private isRunning = false;

  /** @param onSection Called when a section has new content, whose switches are at their first positions. */
  constructor(private readonly onSection: () => void) {}

  section(element: HTMLElement, section: Section): void {
    this.add(element, () => this.replaceSection(element, section));
  }

  private add(element: HTMLElement, job: () => void | Promise<void>): void {
    element.ariaBusy = "true";
    this.due.set(element, job);
    if (!this.isRunning) void this.run();
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    // All of a change is queued before the first piece is chosen.
    await Promise.resolve();
    while (this.due.size > 0) {
      const all = [...this.due.keys()];
      const seen = all.find(isInView);
      const next = seen ?? all[0];
      const job = this.due.get(next);
      this.due.delete(next);
      if (next.isConnected) await job?.();
      if (!this.due.has(next)) next.ariaBusy = "false";
      if (seen && [...this.due.keys()].some(isInView)) continue;
      // What is in view is painted before any work on the rest, and between two pieces the reader may choose again.
      if (seen) await new Promise(requestAnimationFrame);
      await new Promise((resolve) => setTimeout(resolve));
    }
    this.isRunning = false;
  }

  /** A switch shows one of its panels at a time, so each is a piece of its own, and keeps its content until its turn. */
  private replaceSection(element: HTMLElement, section: Section): void {
    const before = new Map(panelsIn(element).map((panel) => [panel.dataset.title, panel]));
    const blocks = section.blocks.map(withEmptyPanels);
    this.replace(element, blocks, sectionContent({ ...section, blocks }, new Map()));
    const panels = section.blocks.flatMap((block) => (block.kind === "switch" ? block.panels : []));
    this.onSection();
    const pieces = panelsIn(element).map((fresh) => ({ fresh, isShown: getComputedStyle(fresh).display !== "none" }));
    for (const [index, { fresh, isShown }] of pieces.entries()) {
      fresh.append(...(before.get(fresh.dataset.title)?.childNodes ?? []));
      const job = (): void => this.replace(fresh, panels[index].blocks, blocksHtml(panels[index].blocks, new Map()));
      // In the queue, the browser would lay out its old content first.
      if (isShown) job();
      else this.add(fresh, job);
    }
  }

  /** What the reader has unfolded stays so, and each chart keeps its picture until the new one is drawn. */
  private replace(element: HTMLElement, blocks: readonly Block[], html: string): void {
    const open = new Set([...element.querySelectorAll<HTMLDetailsElement>("details[open]")].map(nameOf));
    const plotOf = (figure: Element | null): HTMLElement | null => figure?.querySelector(".plot") ?? null;
    const before = new Map([...element.querySelectorAll("figure")].map((figure) => [figure.id, plotOf(figure)]));
    element.innerHTML = html;
    for (const fold of element.querySelectorAll("details")) fold.open = open.has(nameOf(fold));
    for (const chart of chartsOf({ sections: [{ blocks }] })) {
      const figure = document.getElementById(`chart-${chart.id}`) as HTMLElement;
      const [fresh, old] = [plotOf(figure) as HTMLElement, before.get(figure.id)];
      const wanted = fresh.dataset.drawn;
      if (old) fresh.replaceWith(old);
      else fresh.dataset.drawn = "";
      const plot = old ?? fresh;
      if (plot.dataset.drawn === wanted) continue;
      this.add(figure, async () => {
        plot.innerHTML = plotHtml(chart, await renderSvg(chart.spec));
        plot.dataset.drawn = wanted;
      });
    }
  }
}
