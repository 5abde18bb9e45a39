import { ignored, type ReadOptions } from "../input.js";
import { NamedGraph, plainId } from "../named-graph.js";
import type { Reader } from "../reader.js";
import { ABSENT, type JsonDocument } from "../syntax/json.js";
import { namedColumns } from "../table/column-names.js";

function recordsIn(json: JsonDocument): number[] {
  const isList = json.kind(json.root) === "array" && !json.isName(Math.min(1, json.size - 1));
  return isList ? json.children(json.root) : json.documents;
}

/** The keys of the two ends: those given, or a pair that hardly means anything else. */
function endKeys(keys: string[], options: ReadOptions): string[] | undefined {
  const named = namedColumns(keys);
  const source = options.source ?? (named.telling ? keys[named.source] : undefined);
  const target = options.target ?? (named.telling ? keys[named.target] : undefined);
  return source !== undefined && target !== undefined ? [source, target] : undefined;
}

/** The value that names one end of a record's edge, if one does. */
function endOf(json: JsonDocument, record: number, keys: readonly string[] | undefined, side: 0 | 1): number {
  if (!keys && json.kind(record) !== "array") return ABSENT;
  const end = keys ? json.get(record, keys[side]) : (json.children(record)[side] ?? ABSENT);
  return json.isName(end) ? end : ABSENT;
}

/** An edge in each line of JSON Lines, or in each item of one list: an object with two ends, or a pair. */
export default {
  name: "json-edges",
  extensions: [],
  options: ["undirected", "source", "target"],
  recognises(source, options) {
    if (!source.isJson) return false;
    const { json } = source;
    const records = recordsIn(json);
    const keys = endKeys(json.keysIn(records, []), options);
    const hasEnds = (record: number): boolean =>
      endOf(json, record, keys, 0) !== ABSENT && endOf(json, record, keys, 1) !== ABSENT;
    if (keys) return 2 * records.filter(hasEnds).length >= records.length;
    // One list of pairs may be anything, such as points, or the cycles that madge has found.
    const isPair = (record: number): boolean => json.kind(record) === "array" && json.end(record) === record + 3;
    if (json.root !== ABSENT || !records.every((record) => isPair(record) && json.isName(record + 1))) return false;
    const sources = new Set(records.map((record) => json.scalar(record + 1)));
    return records.some((record) => sources.has(json.scalar(record + 2)));
  },
  read({ json }, options) {
    const graph = new NamedGraph(options.undirected);
    const records = recordsIn(json);
    const allKeys = json.keysIn(records, []);
    const keys = endKeys(allKeys, options);
    const mayLackOwner = keys && namedColumns(keys).hasRoots;
    for (const record of records) {
      const source = json.scalar(endOf(json, record, keys, 0));
      const target = json.scalar(endOf(json, record, keys, 1));
      if (target === undefined || (source === undefined && !mayLackOwner)) {
        const wanted = keys ? `"${keys.join('" or no "')}"` : "two ends";
        const remedy = "Give --source and --target, or --format json to read the file as a document";
        throw json.error(`this record has no ${wanted}. ${remedy}`, record);
      }
      if (source === undefined) graph.vertex(plainId(target));
      else graph.link(plainId(source), plainId(target));
    }
    const columns = keys && { source: keys[0], target: keys[1] };
    const others = allKeys.filter((key) => !keys?.includes(key));
    return graph.finish({ columns, notes: ignored("keys", others) });
  },
} satisfies Reader;
