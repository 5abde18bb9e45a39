// biome-ignore-all lint/suspicious/noControlCharactersInRegex: binary formats have such signatures
import { mix } from "../../../workloads/common/checksum.js";
import { InputError } from "../../system/files/input-error.js";

const throughNetworkx = (call: string): string =>
  `Convert it with networkx: python3 -c "import json, sys, networkx as nx; json.dump(nx.node_link_data(nx.${call}), sys.stdout)" FILE > graph.json`;
const AS_EDGES = 'Write each edge on a line of its own, as "a -> b"';

const RECORD = 'Record the program with "heaptrack ./program", and give ownbench the file that it writes';
const FROM_YAML = `Convert it to JSON that maps each node to the list of those that it owns, or to an edge list`;
const AS_MAP = 'Have the package manager print its graph as DOT, or write each edge on a line of its own, as "a -> b"';

export const UNKNOWN_FORMAT =
  "Its format is unknown. Convert it to an edge list in CSV, with the columns source and target, or to DOT";

export const MERMAID = [
  "a Mermaid diagram",
  `${AS_EDGES}, or have its tool write JSON or DOT, as depcruise -T json does`,
] as const;

type Format = readonly [sign: RegExp, name: string, advice: string];

/** Files that no reader may take, by their first bytes. Each has what shows it, what it is, and what to do. */
const FOREIGN: readonly Format[] = [
  [/^BZh\d1AY|^\xfd7zXZ/, "packed with bzip2 or xz", "Unpack it first"],
  [/^PK\x03\x04/, "a zip archive or a workbook", "Unpack it, or save the sheet as CSV"],
  [/^\xd0\xcf\x11\xe0/, "an old Office file", "Save the sheet as CSV"],
  [/^\{[\s\S]*"dhatFileVersion"\s*:/, "a profile from DHAT, with totals for each stack", RECORD],
  [/^desc: .*\ncmd: [\s\S]*^time_unit: /m, "a profile from Massif, with snapshots of the heap", RECORD],
  [/^heap_v2\//, "a heap profile from jemalloc, with samples of the live blocks", RECORD],
  [/^heap profile: +\d+: +\d+ \[/, "a heap profile from gperftools, with totals for each stack", RECORD],
  [
    /^\s*\{\s*"head"\s*:\s*\{[\s\S]*"selfSize"\s*:/,
    "a sampling heap profile from V8, with no links between objects",
    "Take a heap snapshot, which has them",
  ],
  [
    /^\n[\x02-\x08]\x08[\s\S]{1,3}\x10[\s\S]{1,3}[\n\x12]|^H[\x80-\xff]{8}[\s\S]{1,40}\n\x04\x08/,
    "a profile from pprof, with samples for each stack",
    RECORD,
  ],
  [/^memray\x00|^\x04"M\x18[\s\S]{0,24}memray/, "a capture from memray", RECORD],
  [/^(tr\xfdP|tlZ\x04|tZst)/, "a capture from Tracy", RECORD],
  [/^(==|--)\d+\1 /, "a log from valgrind", RECORD],
  [
    /^(\[pid \d+\] |\d+ +)?([\d:.]+ +)?(\S+->)?(malloc|calloc|realloc|free|__libc_start_main)\(.*(\) += |<unfinished)/m,
    "a log from ltrace",
    RECORD,
  ],
  [
    /^(Memory not freed:\n-+\n|No memory leaks\.$|- 0x[\da-f]+ Free \d+ was never alloc'd)/m,
    "a report from the mtrace script",
    "Give ownbench the log that the script read, which is the file in $MALLOC_TRACE",
  ],
  [
    /^(reading file ".*" - please wait|MOST CALLS TO ALLOCATION FUNCTIONS$|PEAK MEMORY CONSUMERS$)/m,
    "a report from heaptrack_print",
    "Give ownbench the recording that it read, such as heaptrack.program.1234.zst",
  ],
];

/** Files that would otherwise pass for a list, by what follows any comments. */
const FORMATS: readonly Format[] = [
  [/^(\*network.*\n\s*|%.*\n\s*)*\*vertices[ \t]+\d/i, "a Pajek network", throughNetworkx("read_pajek(sys.argv[1])")],
  [/^((#|Creator|Version|comment).*\n\s*)*graph\s*\[/, "GML", throughNetworkx("read_gml(sys.argv[1], 'id')")],
  [/^[ \t]*(```+|~~~+|:::)[ \t]*\{?mermaid\b/m, ...MERMAID],
  [
    /^[ \t]*((flowchart(-elk)?|graph)[ \t]+(T[BD]|BT|RL|LR)[ \t]*(;|$)|(flowchart(-elk)?|(class|state|er|sequence)Diagram(-v2)?)[ \t]*$)/m,
    ...MERMAID,
  ],
  [/^"?[^\s,]+@.*:\n {2}version:? /m, "a Yarn lock file", AS_MAP],
  [/^\[\[package\]\]\nname = /m, "a lock file in TOML, such as Cargo.lock", AS_MAP],
  [/^[│| ]*([├└]─|[|`+\\]--+ )/m, "a tree drawn in text, as cargo tree and npm ls print it", AS_MAP],
  [
    /^(defaultdict\(.*?>, |OrderedDict\()?[[{(]\s*[[{(]?\s*('[^'\n]*'\s*[:,]|\d+\s*:|(?<=\[\s*\(\s*)\d+,)/,
    "a Python value as repr prints it",
    "Write it with json.dump in place of print",
  ],
  [/^(---\n|%YAML)|^( *)(- )?[^\s#].*:[ \t]*\n+\2( +[^\s#].*:( |$)| *- )|^[\w-]+: +[[{]/m, "YAML", FROM_YAML],
  [/^@start[a-z]+/, "a PlantUML diagram", AS_EDGES],
  [/^nodedef>/, "GDF", "Open it in Gephi, and export it as GEXF"],
  [/^dl[\s,]+n[rcm]? *=/i, "UCINET's DL", "Open it in Gephi, and export it as GEXF"],
  [/^LEDA\.GRAPH/, "a LEDA graph", throughNetworkx("read_leda(sys.argv[1])")],
  [/^(\d+( .*)?\n)+#\n\d+ \d+/, "Trivial Graph Format", 'Keep the lines after "#", which are an edge list'],
  [
    /^(\S+ 0\n)*\S+ [1-9]\d*\n[^\s#]+ \{/,
    "a multiline adjacency list",
    throughNetworkx("read_multiline_adjlist(sys.argv[1], create_using=nx.DiGraph)"),
  ],
];

const LEADING_COMMENTS = /(?:\s+|(?:[#%]|\/\/).*|\/\*[\s\S]*?\*\/)/y;
const HEAD_LENGTH = 8192;

function afterComments(text: string): string {
  let at = 0;
  for (LEADING_COMMENTS.lastIndex = 0; LEADING_COMMENTS.test(text); ) at = LEADING_COMMENTS.lastIndex;
  return text.slice(at);
}

/** Its first line has the counts of nodes and edges, and line n the neighbours of node n, each of which lists it in turn. */
function isMetis(body: string): boolean {
  const header = /^(\d+)[ \t]+(\d+)(?:[ \t]+([01]{1,3})(?:[ \t]+(\d+))?)?[ \t]*\n/.exec(body);
  if (!header) return false;
  const [nodes, edges, format] = [Number(header[1]), Number(header[2]), (header[3] ?? "").padStart(3, "0")];
  const skipped = Number(format[0]) + Number(format[1]) * Number(header[4] ?? 1);
  let [node, ends, balance] = [0, 0, 0];
  for (const [line] of body.slice(header[0].length).matchAll(/^(?!%).*$/gm)) {
    node++;
    const words = line.split(/\s+/).filter(Boolean);
    if (node > nodes && words.length > 0) return false;
    for (let at = skipped; at < words.length; at += 1 + Number(format[2])) {
      const other = Number(words[at]);
      if (!(other >= 1 && other <= nodes) || other === node) return false;
      ends++;
      balance = (balance + mix(node, other) - mix(other, node)) | 0;
    }
  }
  return ends > 0 && ends === 2 * edges && balance === 0;
}

export function unreadFormat(name: string, advice: string): InputError {
  return new InputError(`it is ${name}, which ownbench does not read. ${advice}`);
}

function refuseAmong(formats: readonly Format[], head: string): void {
  const [, name, advice] = formats.find(([sign]) => sign.test(head)) ?? [];
  if (name && advice) throw unreadFormat(name, advice);
}

export const refuseForeign = (head: string): void => refuseAmong(FOREIGN, head.slice(0, HEAD_LENGTH));

/** For a file that no reader of a named format has recognised. */
export function refuseOtherFormats({ text, extension }: { text: string; extension: string }): void {
  const body = afterComments(text);
  refuseAmong(FORMATS, body.slice(0, HEAD_LENGTH));
  if (/^ya?ml$/.test(extension)) throw unreadFormat("YAML", FROM_YAML);
  if (/^(mmd|mermaid)$/.test(extension)) throw unreadFormat(...MERMAID);
  if (isMetis(body))
    throw unreadFormat(
      "a METIS graph",
      "Line n has the neighbours of node n: write each such pair as a row of an edge list",
    );
}
