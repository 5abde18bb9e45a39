import type { Chart } from "../charts/style.js";
import type { Table } from "../text/table.js";
import type { Prose } from "./edition.js";

export type Tone = "quiet" | "warning" | "finding";

/** A report as plain text and charts. HTML and Markdown are two renderings of it. */
export type Block =
  | { readonly kind: "text"; readonly text: string; readonly tone?: Tone }
  | { readonly kind: "heading"; readonly text: string }
  | { readonly kind: "facts"; readonly facts: readonly (readonly [label: string, text: string])[] }
  | { readonly kind: "links"; readonly links: readonly { readonly href: string; readonly text: string }[] }
  | { readonly kind: "code"; readonly text: string }
  | { readonly kind: "table"; readonly table: Table }
  | { readonly kind: "charts"; readonly charts: readonly Chart[] }
  /** Charts as pictures alone, without a heading or their numbers. */
  | { readonly kind: "pictures"; readonly charts: readonly Chart[] }
  | { readonly kind: "prose"; readonly prose: Prose }
  | { readonly kind: "fold"; readonly summary: string; readonly blocks: readonly Block[] }
  | Switch;

/** A row of buttons, with a panel for each. The first is shown until the reader chooses another. */
export interface Switch {
  readonly kind: "switch";
  readonly id: string;
  readonly label: string;
  /** The label of each, by what an address calls it. */
  readonly options: Readonly<Record<string, string>>;
  readonly panels: readonly { readonly blocks: readonly Block[] }[];
  /** Whether the panels are rival answers, so that a report without buttons has only the first. */
  readonly isExclusive?: boolean;
}

/** Nothing, if there is no text. */
export const paragraph = (text: string | undefined, tone?: Tone): Block[] =>
  text ? [{ kind: "text", text, tone }] : [];

export function fold(summary: string, ...blocks: Block[]): Block {
  return { kind: "fold", summary, blocks };
}

export interface Section {
  /** Unique in a document, and safe as a file name. */
  readonly id: string;
  readonly heading?: string;
  /** What the page's list of sections calls it, if not by its heading. */
  readonly label?: string;
  /** One for reference is folded whole. */
  readonly role?: "workload" | "reference";
  /** What of a reader's view it depends on, if anything: all of it, or all but the baseline. */
  readonly follows?: "filter" | "view";
  readonly blocks: readonly Block[];
}

/** A section or panel whose blocks are worked out only when they are needed, since a page redraws first what is in view. */
export function withLazyBlocks<const Head>(head: Head, make: () => Block[]): Head & Pick<Section, "blocks"> {
  let made: Block[] | undefined;
  return {
    ...head,
    get blocks() {
      made ??= make();
      return made;
    },
  };
}

export interface Document {
  readonly title: string;
  readonly lead: string;
  /** The address of the index, for a report within a site. */
  readonly home?: string;
  readonly sections: readonly Section[];
}

function chartsIn(block: Block): readonly Chart[] {
  if (block.kind === "fold") return block.blocks.flatMap(chartsIn);
  if (block.kind === "switch") return block.panels.flatMap(({ blocks }) => blocks.flatMap(chartsIn));
  return "charts" in block ? block.charts : [];
}

export function chartsOf({ sections }: { readonly sections: readonly Pick<Section, "blocks">[] }): Chart[] {
  return sections.flatMap(({ blocks }) => blocks.flatMap(chartsIn));
}

export const slugOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .slice(0, 40);

/** The number keeps apart names that have one slug. */
export const idOf = (index: number, name: string): string => `w${index + 1}-${slugOf(name)}`;

/** Where a site keeps the report of its nth run. */
export const runFolder = (index: number): string => `run-${index + 1}`;
