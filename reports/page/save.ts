import type { TopLevelSpec } from "vega-lite";
import { renderSvg } from "../charts/render.js";

const PNG_ZOOM = 2;

async function png(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_ZOOM * image.width, PNG_ZOOM * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

async function fileOf(spec: TopLevelSpec, ending: string): Promise<Blob> {
  if (ending === "vl.json") return new Blob([JSON.stringify(spec, null, 2)], { type: "application/json" });
  const svg = await renderSvg(spec);
  return ending === "png" ? png(svg) : new Blob([svg], { type: "image/svg+xml" });
}

/** @param specOf A chart as it stands alone, in the reader's present view. */
export function offerSaving(specOf: (section: string, chart: string) => TopLevelSpec | undefined): void {
  document.body.classList.add("live");
  document.addEventListener("click", async ({ target }) => {
    const button = (target as Element).closest<HTMLButtonElement>(".save button");
    const id = button?.closest("figure")?.id.slice("chart-".length);
    const spec = button && id && specOf(button.closest("section")?.id ?? "", id);
    if (!spec) return;
    const href = URL.createObjectURL(await fileOf(spec, button.value));
    Object.assign(document.createElement("a"), { href, download: `${id}.${button.value}` }).click();
  });
}
