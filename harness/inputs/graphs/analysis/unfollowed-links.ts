import { excerpt } from "../../../system/files/input-error.js";
import type { JsonDocument } from "../syntax/json.js";

/** Keys whose value names the object that has them. */
const ID_KEY = /^([$@_]?id|uu?id|guid|bom-ref|ref|key|name|spdxid)$/i;
/** Keys whose number may be a link. Any other number is far more likely to be an amount. */
const LINK_KEY = /(id|ref|parent|owner|child|children|next|prev|source|target|from|to|link|dep)s?$/i;
const MOST_NAMES = 1_000_000;

/** Visits each value with the one that holds it, and the key under which it or its list stands. */
function eachValue(json: JsonDocument, visit: (value: number, holder: number, key: string) => boolean): void {
  const open: [value: number, key: string][] = [];
  for (let value = 0; value < json.size; value++) {
    while (open.length > 0 && json.end(open[open.length - 1][0]) <= value) open.pop();
    const [holder = value, outerKey = ""] = open[open.length - 1] ?? [];
    const key = json.keyOf(value) ?? outerKey;
    if (visit(value, holder, key)) return;
    if (json.end(value) > value + 1) open.push([value, key]);
  }
}

/** An example of a value or a key that names another part of the document, if there is one. */
export function unfollowedLink(json: JsonDocument): string | undefined {
  /** The object or list that each name stands for. */
  const named = new Map<string, number>();
  const isNest = (value: number): boolean => json.kind(value) === "object" || json.kind(value) === "array";
  const isId = (value: number): boolean => json.isName(value) && ID_KEY.test(json.keyOf(value) ?? "");
  eachValue(json, (value, holder) => {
    const name = isNest(value) ? json.keyOf(value) : isId(value) ? json.scalar(value) : undefined;
    // A lock file of npm's has paths for its keys, and names for its links.
    for (const each of name ? [name, name.replace(/^.*node_modules\//, "")] : [])
      if (!named.has(each)) named.set(each, isNest(value) ? value : holder);
    return named.size >= MOST_NAMES;
  });

  let example: string | undefined;
  eachValue(json, (value, holder, key) => {
    if (!json.isName(value)) return false;
    const text = json.scalar(value) as string;
    const target = named.get(text);
    const isStub = json.end(holder) === holder + 2 || /ref$/i.test(key);
    const isName = json.kind(value) === "string" || LINK_KEY.test(key);
    // An id is a link only in an object that stands in for another.
    const isLink = target !== undefined && isName && (isId(value) ? target !== holder && isStub : true);
    const isListedKey = /depend|require/i.test(json.keyOf(holder) ?? "") && named.has(key);
    if (isLink || (key === "$ref" && text.startsWith("#"))) example = text;
    else if (isListedKey) example = key;
    return example !== undefined;
  });
  return example === undefined ? undefined : excerpt(example);
}
