/** Pairs of names, likeliest first. The first six are hardly ever ids. The others may be, as in a state machine. */
const PAIRS = [
  ["source", "target"],
  ["from", "to"],
  ["src", "dst"],
  ["origin", "destination"],
  ["src", "dest"],
  ["src", "tgt"],
  ["parent", "child"],
  ["caller", "callee"],
  ["owner", "owned"],
  ["package", "dependency"],
  ["source", "sink"],
  ["tail", "head"],
  ["start", "end"],
  ["u", "v"],
  ["node1", "node2"],
  ["vertex1", "vertex2"],
  ["id1", "id2"],
  ["nodea", "nodeb"],
];
const SURE_PAIRS = 6;
/** Up to here, a pair of keys says that a record is an edge. */
const TELLING_PAIRS = 10;
/** In such a table, the top of the hierarchy has an empty one. */
const OPTIONAL_SOURCES = ["parent", "owner"];
/** What describes a node or an edge, and is never an end. */
const ATTRIBUTES =
  /^(label|title|description|count|total|amount|weight|size|score|colou?r|type|group|date|time|year|lat(itude)?|lon(gitude)?)$/;
const SOURCES = PAIRS.map(([source]) => source);
const TARGETS = PAIRS.map(([, target]) => target);

export interface Columns {
  readonly source: number;
  readonly target: number;
}

/** `FromNodeId`, `from_node` and `FROM` are all `from`. */
function normalise(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/(?<=.)(node|vertex)?(id|name|key)?$/, "");
}

/** The likeliest source and target among a row's fields, or -1, and whether the names leave no doubt. */
export function namedColumns(
  fields: readonly string[],
): Columns & Record<"both" | "sure" | "telling" | "hasRoots", boolean> {
  const names = fields.map(normalise);
  const pair = PAIRS.find(([source, target]) => names.includes(source) && names.includes(target));
  const sourceName = pair?.[0] ?? SOURCES.find((name) => names.includes(name)) ?? "\n";
  const targetName = pair?.[1] ?? TARGETS.find((name) => names.includes(name)) ?? "\n";
  const [source, target] = [names.indexOf(sourceName), names.indexOf(targetName)];
  const both = source >= 0 && target >= 0;
  const sure = both && SOURCES.indexOf(sourceName) < SURE_PAIRS && TARGETS.indexOf(targetName) < SURE_PAIRS;
  const telling = pair !== undefined && PAIRS.indexOf(pair) < TELLING_PAIRS;
  return { source, target, both, sure, telling, hasRoots: both && OPTIONAL_SOURCES.includes(sourceName) };
}

export function isAttributeName(field: string): boolean {
  return ATTRIBUTES.test(field.toLowerCase());
}
