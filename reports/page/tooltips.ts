import { mistakeWords } from "../choice/hazards.js";
import type { Results } from "../results/schema.js";

/** What each strategy, workload and mistake is, by its name. */
export function glossaryOf({ strategies, workloads, mistakes }: Results): Map<string, string> {
  return new Map([
    ...mistakes.map(({ mistake, does = "" }) => [mistakeWords(mistake), does && `the program ${does}`] as const),
    ...workloads.map(({ name, reveals }) => [name, reveals] as const),
    ...strategies.map(({ name, type = name, summary }) => [type, summary] as const).reverse(),
    ...strategies.map(({ name, summary }) => [name, summary] as const),
  ]);
}

/** A chart's text takes no pointer, so that the marks under it do. */
function labelAt(target: Element, x: number, y: number): Element | undefined {
  return [...(target.closest("svg")?.querySelectorAll("text") ?? [target])].find((text) => {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    return x >= left && x <= right && y >= top && y <= bottom;
  });
}

const MARK = '[role="graphics-symbol"]';
/** In pixels: how near the pointer must be to a dot, and how near two dots must be to count as one. */
const [REACH, SAME_PLACE] = [9, 1];

/** The dots that are nearest, whether or not they are filled. Only a dot is drawn around an origin of its own. */
function dotsAt(target: Element, x: number, y: number): Element[] {
  const dots = [...(target.closest("svg")?.querySelectorAll<SVGGraphicsElement>(`${MARK}[transform]`) ?? [])].map(
    (dot) => {
      const { e, f } = dot.getScreenCTM() as DOMMatrix;
      return { dot, distance: Math.hypot(e - x, f - y) };
    },
  );
  const nearest = Math.min(REACH, ...dots.map(({ distance }) => distance));
  return dots.filter(({ distance }) => distance <= nearest + SAME_PLACE).map(({ dot }) => dot);
}

/** Shows a mark's figures, or the meaning of a name, wherever the pointer rests on one. */
export function showTooltips(tooltip: HTMLElement, glossary: ReadonlyMap<string, string>): void {
  const update = ({ target, clientX, clientY }: PointerEvent): void => {
    const under = document.elementsFromPoint(clientX, clientY).filter((each) => each.matches(MARK));
    const dots = dotsAt(target as Element, clientX, clientY);
    const marks = dots.length > 0 ? dots : under.slice(0, 1);
    const label = marks.length > 0 ? undefined : labelAt(target as Element, clientX, clientY);
    const name = label && label.childElementCount < 5 ? (label.textContent ?? "").trim() : "";
    const meaning = glossary.get(name);
    const figures = [...new Set(marks.map((mark) => mark.getAttribute("aria-label")))].join("\n");
    const text = figures || (meaning && `${name}: ${meaning}`);
    tooltip.hidden = !text;
    if (!text) return;
    tooltip.textContent = text;
    tooltip.style.left = `${Math.max(0, Math.min(clientX + 12, innerWidth - tooltip.offsetWidth - 20))}px`;
    tooltip.style.top = `${Math.max(0, clientY - tooltip.offsetHeight - 8)}px`;
  };
  document.addEventListener("pointermove", update);
  document.addEventListener("pointerdown", update);
  const hide = (): void => {
    tooltip.hidden = true;
  };
  // The page moves or changes under a pointer that rests.
  for (const event of ["scroll", "hashchange", "change", "keydown", "pointercancel"])
    addEventListener(event, hide, true);
  document.addEventListener("click", ({ target }) => (target as Element).closest("a, summary") && hide());
  document.documentElement.addEventListener("mouseleave", hide);
}
