import { standingAlone } from "../charts/alone.js";
import { chartsOf, type Section } from "../document/blocks.js";
import { type Edition, partOf } from "../document/edition.js";
import { reportDocument } from "../document/report.js";
import type { Results } from "../results/schema.js";
import { currentView, onNewAddress, recalled, remember } from "./address.js";
import { makeControls } from "./controls.js";
import { unpackData } from "./data.js";
import { Redrawing } from "./redraw.js";
import { offerSaving } from "./save.js";
import { glossaryOf, showTooltips } from "./tooltips.js";

// The page's script. The build bundles it with Vega, so that it redraws with the very code that drew the page.

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

function setSwitches(): void {
  for (const radio of document.querySelectorAll<HTMLInputElement>('main input[type="radio"]'))
    if (radio.defaultChecked || recalled(radio.name) === radio.value) radio.checked = true;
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

/** Hides what a view does not have, and makes room for a section that the page did not open with. */
function arrange(sections: readonly Section[]): void {
  const has = (id: string): boolean => sections.some((section) => section.id === id);
  for (const each of document.querySelectorAll<HTMLElement>("main > section")) each.hidden = !has(each.id);
  for (const link of document.querySelectorAll<HTMLAnchorElement>("nav a")) link.hidden = !has(link.hash.slice(1));
  for (const [index, { id }] of sections.entries())
    if (!element(id)) element(sections[index - 1].id).after(Object.assign(document.createElement("section"), { id }));
}

function followReader(results: Results, edition: Edition): void {
  const redrawing = new Redrawing(setSwitches);
  let drawn = reportDocument(results, edition);
  let keys = {
    filter: JSON.stringify([[], undefined, false]),
    view: JSON.stringify([undefined, [], undefined, false]),
  };
  const update = (): void => {
    const view = currentView();
    const rest = [view.hidden, view.language, view.estimates];
    const [before, now] = [keys, { filter: JSON.stringify(rest), view: JSON.stringify([view.baseline, ...rest]) }];
    keys = now;
    if (now.view !== before.view) {
      drawn = reportDocument(results, edition, view);
      arrange(drawn.sections);
      for (const section of drawn.sections)
        if (section.follows && now[section.follows] !== before[section.follows])
          redrawing.section(element(section.id), section);
    }
    setControls(drawn.choices);
    setSwitches();
  };
  const setControls = makeControls(element("controls"), drawn.choices, update);
  onNewAddress(update);
  update();

  const part = partOf(results, edition);
  showTooltips(element("tooltip"), glossaryOf(part));
  offerSaving((section, id) => {
    const chart = chartsOf({ sections: drawn.sections.filter((each) => each.id === section) }).find(
      (each) => each.id === id,
    );
    return chart && standingAlone(chart, part).spec;
  });
}

const data = unpackData(element("results").textContent ?? "");
unfoldForPrint();
document.querySelector("main")?.addEventListener("change", ({ target }) => {
  const { type, name, value, defaultChecked } = target as HTMLInputElement;
  if (type === "radio") remember(name, defaultChecked ? [] : [value]);
});
if ("results" in data) followReader(data.results, data.edition);
else {
  showTooltips(element("tooltip"), new Map());
  offerSaving((_, id) => new Map(data.saved).get(id));
}
