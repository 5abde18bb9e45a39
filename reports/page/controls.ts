import type { Choices } from "../document/report.js";
import { printable } from "../text/escape.js";
import { currentView, remember } from "./address.js";

function made<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Fills the bar at the top of the page. A control only changes the address, and the function that is returned sets the
 * controls from the choices that follow from it.
 * @param usual The choices of an address without a query.
 */
export function makeControls(form: HTMLElement, usual: Choices, onChange: () => void): (now: Choices) => void {
  const change = (name: string, values: readonly string[]): void => {
    remember(name, values);
    onChange();
  };
  const setLanguage = (id: string): string[] => (id === usual.language ? [] : [id]);
  const languages = usual.languages.map((language) => {
    const onchange = (): void => change("language", setLanguage(language.id));
    const radio = made("input", { type: "radio", name: "language", id: `language-${language.id}`, onchange });
    return { language, radio, label: made("label", { htmlFor: radio.id }, printable(language.title)) };
  });
  const estimates = made("input", { type: "checkbox" });
  estimates.onchange = () => {
    const isEstimate = languages.some(({ language, radio }) => radio.checked && !language.isMeasured);
    if (isEstimate && !estimates.checked) remember("language", setLanguage(usual.languages[0].id));
    change("estimates", estimates.checked ? ["on"] : []);
  };
  const baseline = made("select", { onchange: () => change("baseline", [baseline.value]) });
  const baselineLabel = made("label", {}, "Baseline ", baseline);

  const boxes = usual.strategies.map(() => made("input", { type: "checkbox" }));
  const filter = (): void =>
    change(
      "hide",
      usual.strategies.filter((_, index) => !boxes[index].checked),
    );
  const tickAll = (text: string, isTicked: boolean): HTMLElement =>
    made("button", { type: "button", onclick: () => change("hide", isTicked ? [] : usual.strategies) }, text);
  const count = made("output", {});
  const list = boxes.map((box, index) => made("label", {}, box, ` ${printable(usual.strategies[index])}`));
  const buttons = languages.flatMap(({ radio, label }) => [radio, label]);
  form.append(
    made(
      "div",
      { className: "switch", role: "group", ariaLabel: "Language" },
      made("span", {}, "Language"),
      ...buttons,
    ),
    made("label", { hidden: usual.baselines.length === 0 }, estimates, " Estimate what was not measured"),
    baselineLabel,
    made(
      "details",
      {},
      made("summary", {}, "Strategies ", count),
      made("div", { onchange: filter }, tickAll("All", true), tickAll("None", false), ...list),
    ),
  );
  form.hidden = false;

  return (now) => {
    for (const { language, radio, label } of languages) {
      radio.checked = language.id === now.language;
      radio.hidden = label.hidden = !language.isMeasured && !now.estimates;
    }
    estimates.checked = now.estimates;
    baselineLabel.hidden = now.baselines.length === 0;
    baseline.replaceChildren(
      ...now.baselines.map((name) => new Option(printable(name), name, false, name === now.baseline)),
    );
    const { hidden = [] } = currentView();
    for (const [index, box] of boxes.entries()) box.checked = !hidden.includes(usual.strategies[index]);
    count.value = `(${boxes.filter(({ checked }) => checked).length} of ${boxes.length})`;
  };
}
