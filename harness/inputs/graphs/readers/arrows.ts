import { excerpt, InputError } from "../../../system/files/input-error.js";
import { MERMAID, unreadFormat } from "../../bytes/unread-formats.js";
import { NamedGraph } from "../named-graph.js";
import { type Reader, wantsTable } from "../reader.js";
import { commentsNote, eachLine } from "../syntax/lines.js";

const ARROW = /(<--?>|--?>|=>|→|<--?|←| -- )/;
const COMMENT = /^([#%]|\/\/)/;
/** Attributes as DOT has them, and the end of a statement. */
const TRAILER = /( \[[^[\]]*\])?;?$/;
const PLAIN_NAME = /^[^\s,:;"{}[(]+$/;
const unquoted = (name: string): string => name.trim().replace(/^"(.*)"$/, "$1");

/** In a table, an arrow is part of a field. */
function hasArrow(line: string): boolean {
  const at = line.search(ARROW);
  return (
    at > 0 &&
    !/[,;|\t]/.test(line.slice(0, at).trimEnd()) &&
    (/\s/.test(line[at - 1] + line[at]) || !/[\s,;|]/.test(line.replace(TRAILER, "")))
  );
}

/** A node with a shape, a label on an edge, another kind of line, or `&` between nodes. */
const MERMAID_SYNTAX = /\w[[({>][^\])}\d][^\])}]*[\])}]+\s*(--|$)|>\s*\||-\.+->|==>|--->|\s---\s|\s--\s.*-->|\s&\s|:::/;

function demandFitting(statement: string, hasEdge: boolean, line: number): void {
  if (/--[->]|-\.+->|==>/.test(statement) && MERMAID_SYNTAX.test(statement)) throw unreadFormat(...MERMAID);
  if (!hasEdge && /\s/.test(statement) && !/^"[^"]*"$/.test(statement) && !/[{};]/.test(statement))
    throw new InputError(`${excerpt(statement)} is no edge. If it is a lone node, quote it. Otherwise remove it`, line);
}

/** Lines such as `a -> b`, `a -> b -> c` and `a -> b, c`. A line without an arrow is a lone node. */
export default {
  name: "arrows",
  extensions: [],
  isCatchAll: true,
  options: ["undirected"],
  recognises({ head }, options) {
    let balance = 0;
    eachLine(head, COMMENT, (line) => {
      balance += hasArrow(line) ? 1.01 : -1;
    });
    return balance > 0 && !wantsTable(options);
  },
  read({ text }, { undirected, format }) {
    const graph = new NamedGraph(undirected);
    const spaced = new Map<string, number>();
    let hasAttributes = false;
    const comments = eachLine(text.normalize(), COMMENT, (line, number) => {
      const statement = /[;\]]$/.test(line) ? line.replace(TRAILER, "") : line;
      hasAttributes ||= line.length > statement.length + 1;
      const parts = statement.split(ARROW);
      if (!format) demandFitting(statement, parts.length > 1, number);
      const namesAt = (at: number): string[] => {
        const plain = parts[at].trim();
        if (PLAIN_NAME.test(plain)) return [plain];
        const names = (parts[at].includes('"') ? [parts[at]] : parts[at].split(",")).map(unquoted);
        if (names.includes("")) throw new InputError(`${excerpt(line)} lacks a name: the file may be cut off`, number);
        if (/[{};]/.test(parts[at]) && !parts[at].includes('"'))
          throw new InputError(
            `${excerpt(line)} looks like a part of a DOT file: put "digraph { }" around it all`,
            number,
          );
        for (const name of names)
          if (/[\s:]|\w[[(][^\])\d]/.test(name) && !parts[at].includes('"')) spaced.set(name, number);
        return names;
      };
      let before = namesAt(0);
      for (const name of before) graph.vertex(name);
      for (let at = 2; at < parts.length; at += 2) {
        const [arrow, after] = [parts[at - 1], namesAt(at)];
        const [isBack, isForward] = [/[<←]/.test(arrow), /[>→]/.test(arrow)];
        const [sources, targets] = isBack && !isForward ? [after, before] : [before, after];
        for (const source of sources) for (const target of targets) graph.link(source, target, isBack === isForward);
        before = after;
      }
    });
    // A label or a weight after a name would make another node of it, and hide a cycle.
    for (const [name, number] of spaced) {
      const [first] = name.split(/\s|:(?!:)\s|[[(]/);
      if (first !== name && graph.has(first))
        throw new InputError(
          `${excerpt(name)} may be the node ${excerpt(first)} with a label. Remove the label, or quote the name`,
          number,
        );
    }
    return graph.finish({
      notes: [...commentsNote(comments), ...(hasAttributes ? ["Ignored the attributes in brackets."] : [])],
    });
  },
} satisfies Reader;
