import type { View } from "../document/scene.js";

// The reader's view lives in the address, as in ?baseline=arena&hide=gc&language=rust, so that a link shows the same.

let query = new URLSearchParams(location.search);

export const recalled = (name: string): string | undefined => query.get(name) ?? undefined;

export const currentView = (): View => ({
  baseline: recalled("baseline"),
  hidden: query.getAll("hide"),
  language: recalled("language"),
  estimates: query.has("estimates"),
});

export function remember(name: string, values: readonly string[]): void {
  query = new URLSearchParams(
    [...query].filter(([each]) => each !== name).concat(values.map((value) => [name, value])),
  );
  try {
    history.replaceState(null, "", `${location.pathname}${String(query) && `?${query}`}${location.hash}`);
  } catch {
    // A page in a sandbox cannot change its address, and works all the same.
  }
}

/** Back and Forward can lead to the same page with another view. */
export function onNewAddress(show: () => void): void {
  addEventListener("popstate", () => {
    if (!location.protocol.startsWith("about")) query = new URLSearchParams(location.search);
    show();
  });
}
