import type { Nodes, Root } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown, gfmToMarkdown } from "mdast-util-gfm";
import { toMarkdown } from "mdast-util-to-markdown";
import { toString as plainText } from "mdast-util-to-string";
import { micromark } from "micromark";
import { gfm, gfmHtml } from "micromark-extension-gfm";
import type { Prose } from "../document/edition.js";

/** With these off, what looks like HTML is parsed as text, and is then written with escapes. */
const NO_HTML = { disable: { null: ["htmlFlow", "htmlText"] } };

function isSafe(address: string): boolean {
  const base = "https://report.invalid/";
  return URL.canParse(address, base) && ["http:", "https:", "mailto:"].includes(new URL(address, base).protocol);
}

function mapped(node: Nodes, change: (node: Nodes) => Nodes): Nodes {
  const children = "children" in node && { children: node.children.map((child) => mapped(child, change)) };
  return change({ ...node, ...children } as Nodes);
}

const harmless = (node: Nodes): Nodes => ("url" in node && !isSafe(node.url) ? { ...node, url: "" } : node);

const belowTitle = (node: Nodes): Nodes => (node.type === "heading" && node.depth === 1 ? { ...node, depth: 2 } : node);

/** The page makes no request, so an image becomes a link to it. */
function withoutImage(node: Nodes): Nodes {
  if (node.type !== "image" && node.type !== "imageReference") return node;
  const children = [{ type: "text", value: node.alt || "image" }];
  return { ...node, type: node.type.replace("image", "link"), children } as Nodes;
}

/** A link cannot hold another, so a badge keeps only its outer one. */
function withoutInnerLink(node: Nodes): Nodes {
  const isLink = ({ type }: Nodes): boolean => type === "link" || type === "linkReference";
  if (!isLink(node) || !("children" in node)) return node;
  return {
    ...node,
    children: node.children.map((child) => (isLink(child) ? { type: "text", value: plainText(child) } : child)),
  } as Nodes;
}

/** What site generators read at the top of a post. It is no part of the text. */
const FRONT_MATTER = /^---\r?\n[\w-]+:.*?\n---[ \t]*(\r?\n|$)/s;

const written = (tree: Nodes): string => toMarkdown(tree, { extensions: [gfmToMarkdown()], bullet: "-" });

/**
 * An author's text in GitHub's Markdown. It is written anew, so that an open fence cannot swallow the report after it.
 * @param title Without one, a heading of the first level at the very start becomes the title.
 */
export function proseOf(text: string, title?: string): Prose & { title?: string } {
  const parsed: Root = fromMarkdown(text.replace(FRONT_MATTER, ""), {
    extensions: [gfm(), NO_HTML],
    mdastExtensions: [gfmFromMarkdown()],
  });
  const [first] = parsed.children;
  const own = first?.type === "heading" && first.depth === 1 ? plainText(first).trim() : "";
  if (own && (title ?? own) === own) parsed.children.shift();
  const tree = mapped(parsed, (node) => belowTitle(harmless(node)));
  return {
    title: title ?? (own || undefined),
    markdown: written(tree),
    html: micromark(written(mapped(tree, (node) => withoutInnerLink(withoutImage(node)))), {
      extensions: [gfm(), NO_HTML],
      htmlExtensions: [gfmHtml()],
    }),
  };
}
