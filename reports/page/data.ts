import { gunzipSync, gzipSync, strFromU8, strToU8 } from "fflate";
import type { TopLevelSpec } from "vega-lite";
import type { Edition } from "../document/edition.js";
import type { Results } from "../results/schema.js";

/** A report carries what it needs to redraw itself. A site's index never redraws, and has its charts as they are saved. */
export type PageData =
  | { readonly results: Results; readonly edition: Edition }
  | { readonly saved: readonly (readonly [id: string, spec: TopLevelSpec])[] };

/** JSON, compressed with gzip, in base64. As plain JSON it would be over a third of a full report. */
export function packData(data: PageData): string {
  return btoa(strFromU8(gzipSync(strToU8(JSON.stringify(data)), { mtime: 0 }), true));
}

export function unpackData(text: string): PageData {
  return JSON.parse(strFromU8(gunzipSync(strToU8(atob(text), true))));
}
