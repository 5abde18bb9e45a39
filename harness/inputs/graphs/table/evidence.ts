import { type Graph, ownerCounts } from "../../../../workloads/data/graph.js";
import { InputError } from "../../../system/files/input-error.js";
import { UNKNOWN_FORMAT } from "../../bytes/unread-formats.js";
import { namedColumns } from "./column-names.js";
import { isNumber, noEnds, type TableLayout } from "./layout.js";
import { filledCount, type Row } from "./rows.js";

// What speaks against a table being an edge list, where neither its header nor the user has said that it is one.

function isMatrix(body: readonly Row[], rows: number): boolean {
  const isEntry = (field: string): boolean => /^([01](\.0*)?|true|false|)$/i.test(field);
  return (
    rows > 2 &&
    body.every(
      ({ fields }) =>
        [rows, rows + 1].includes(fields.length) &&
        fields.slice(1).every(isEntry) &&
        (fields.length > 3 || isEntry(fields[0])),
    )
  );
}

/** Attributes in braces, as networkx writes them, fall apart at their spaces. */
function isRagged(body: readonly Row[]): boolean {
  return new Set(body.filter(({ fields }) => !fields[2]?.startsWith("{")).map(filledCount)).size > 2;
}

/** Operators, and the halves of a bracket or a quotation that white space has cut apart. */
const NO_NAME = /^(=|:=|:|[{}[\]()]+[,;]?)$|^['{[(]+['"].*[,:]$/;

/** A flag is advised only if the file has its signs: rows that start with nodes, and nodes in the rest of them too. */
function remedyFor(body: readonly Row[]): string {
  const firsts = new Set(body.map(({ fields }) => fields[0]));
  const areKnown = (names: readonly string[]): boolean =>
    names.length > 0 && 2 * names.filter((name) => firsts.has(name)).length >= names.length;
  const remedies = [
    body.every(({ fields }) => fields.length > 1) &&
      body.some(({ fields }) => firsts.has(fields[1])) &&
      "If each starts with an edge, give --source 1 --target 2",
    areKnown(body.flatMap(({ fields }) => fields.slice(2))) &&
      body.every(({ fields }) => !fields.some((field) => NO_NAME.test(field))) &&
      firsts.size === body.length &&
      "If each lists all that a node owns, give --format adjacency-list",
  ];
  return remedies.filter(Boolean).join(". ") || UNKNOWN_FORMAT;
}

/** @param rows How many there are in the whole file, below any header. */
export function demandTable(body: readonly Row[], rows: number, { header }: TableLayout): void {
  if (namedColumns(header?.fields ?? []).both || body.length === 0) return;
  if (isMatrix(body, rows) || isMatrix(body.slice(1), rows - 1))
    throw new InputError(
      "it is an adjacency matrix, which ownbench does not read. Save it as an edge list, or in Matrix Market's coordinate format",
    );
  if (body.some(({ fields }) => fields.slice(0, 2).some((field) => NO_NAME.test(field))))
    throw new InputError(`its rows do not start with the names of two nodes. ${UNKNOWN_FORMAT}`);
  if (!header && isRagged(body))
    throw new InputError(`its rows have many different lengths, so it is no plain edge list. ${remedyFor(body)}`);
}

/** Refuses columns that hold different kinds of thing, and returns a note if no cycle is possible. */
export function demandEnds(graph: Graph, body: readonly Row[], layout: TableLayout): string[] {
  const { header, source, target } = layout;
  const named = namedColumns(header?.fields ?? []);
  const owners = ownerCounts(graph);
  if (named.both || graph.owning.some((owned, vertex) => owned > 0 && owners[vertex] > 0)) return [];
  const kindOf = (index: number): string => {
    const values = body.map(({ fields }) => fields[index]);
    return values.every((value) => /^\d+$/.test(value)) ? "whole" : values.every(isNumber) ? "amount" : "text";
  };
  const isHalfNamed = named.source >= 0 || named.target >= 0;
  if (isHalfNamed || kindOf(source) !== kindOf(target) || kindOf(source) === "amount") throw noEnds(header ?? body[0]);
  return ["No node is both a source and a target, so no cycle is possible. Check that these are the right columns."];
}
