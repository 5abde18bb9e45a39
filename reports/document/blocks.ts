import type { Chart } from "../charts/style.js";
import type { Table } from "../text/table.js";

/** A report as plain text and charts. HTML and Markdown are two renderings of it. */
export type Block =
  | { readonly kind: "text"; readonly text: string; readonly tone?: "quiet" | "warning" }
  | { readonly kind: "heading"; readonly text: string }
  | { readonly kind: "facts"; readonly facts: readonly (readonly [label: string, text: string])[] }
  | { readonly kind: "links"; readonly links: readonly { readonly href: string; readonly text: string }[] }
  | { readonly kind: "code"; readonly text: string }
  | { readonly kind: "table"; readonly table: Table; readonly foldedAs?: string }
  | { readonly kind: "charts"; readonly charts: readonly Chart[] };

export interface Section {
  /** Unique in a document, and safe as a file name. */
  readonly id: string;
  readonly heading: string;
  readonly blocks: readonly Block[];
}

export interface Document {
  readonly title: string;
  readonly lead: string;
  readonly sections: readonly Section[];
}

export function chartsOf({ sections }: Pick<Document, "sections">): Chart[] {
  return sections.flatMap(({ blocks }) => blocks.flatMap((block) => (block.kind === "charts" ? block.charts : [])));
}

/** The number keeps apart names that differ only in what is dropped here. */
export function idOf(index: number, name: string): string {
  return `w${index + 1}-${name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .slice(0, 40)}`;
}
