import { INK } from "../charts/style.js";

/** What only Vega's own renderer needs, and what the stylesheet says once for all charts. */
const NEEDLESS =
  /^(class|font-family|pointer-events|aria-roledescription|xmlns.*|version)=|^(opacity="1"|font-size="12px"|text-anchor="start"|transform="translate\(0,0\)"|role="graphics-object")$/;

function trimmedTag(tag: string): string {
  return tag.replace(/ ([\w:-]+)="([^"]*)"/g, (attribute, name: string, value: string) => {
    if (NEEDLESS.test(attribute.slice(1)) || (tag.startsWith("<text") && name === "fill" && value === INK)) return "";
    if (name === "aria-label") return attribute;
    return ` ${name}="${value === INK ? "currentColor" : value.replace(/(\.\d{2})\d+(?![\de])/g, "$1")}"`;
  });
}

/** Vega nests groups several deep, and most have no attribute left. */
function withoutBareGroups(svg: string): string {
  const isBare: boolean[] = [];
  return svg.replace(/<g(?: [^>]*)?>|<\/g>/g, (tag) => {
    if (tag === "</g>") return isBare.pop() ? "" : tag;
    if (!tag.endsWith("/>")) isBare.push(tag === "<g>");
    return tag === "<g>" ? "" : tag;
  });
}

/** Lets the page's colours and font through, and leaves out what draws nothing. Text is left as it is. */
export function inlineSvg(svg: string): string {
  const trimmed = svg
    .replace(/<rect [^>]*fill="white"\/>/, "")
    .replace(
      /<path class="(background|foreground)" aria-hidden="true" d="[^"]*"( pointer-events="none")?( display="none")?\/>/g,
      "",
    )
    .replace(/<[^>]+>/g, trimmedTag);
  return withoutBareGroups(trimmed);
}
