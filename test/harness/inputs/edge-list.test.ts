import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { edgesOf, read } from "./reading.js";

const CLEAN = "source,target,weight\nZoë,€uro,1\n€uro,Zoë,2\n€uro,c,3\n";
const BODY = CLEAN.slice(CLEAN.indexOf("\n") + 1);
const EDGES = "Zoë>€uro €uro>Zoë €uro>c";

test.each([
  ["clean", CLEAN],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ...["utf-16le", "utf-16be"].flatMap((encoding) =>
    [true, false].map((addBOM) => [`${encoding}, mark: ${addBOM}`, iconv.encode(CLEAN, encoding, { addBOM })]),
  ),
  ["UTF-32", iconv.encode(CLEAN, "utf-32le", { addBOM: true })],
  ["a title that starts as a bitmap does", `BM flights\n${CLEAN}`],
  ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
  ["an accent after its letter", CLEAN.replace("ë", "e\u0308")],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["bare CR", CLEAN.replaceAll("\n", "\r")],
  ["no last line end", CLEAN.trim()],
  ...[";", "\t", "|", "   ", ", "].map((separator) => [
    `the separator ${JSON.stringify(separator)}`,
    CLEAN.replaceAll(",", separator),
  ]),
  ["Excel's sep line", `sep=;\n${CLEAN.replaceAll(",", ";")}`],
  ["decimal commas", BODY.replaceAll(",", ";").replaceAll("\n", ",5\n")],
  ["quotes", CLEAN.replace(/[^,\n]+/g, '"$&"')],
  ["quotes and spaces", CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(",", " ")],
  ["upper-case names", CLEAN.replace("source,target", "SOURCE_ID,Target Node")],
  ["blank rows", `\n,,\n${CLEAN.replaceAll("\n", "\n \n,,\n")}`],
  ["a title", `Flights\n\n${CLEAN}`],
  ["a title with a comma", `Flights, 2008\n${CLEAN}`],
  ["a padded title", `Flights of 2008,,\n${CLEAN}`],
  ["a title and spaces", `Flights of the year\n${CLEAN.replaceAll(",", " ")}`],
  ["trailing separators", CLEAN.replaceAll("\n", ",,\n")],
  ["an empty first column", BODY.replace(/^(?=.)/gm, ",")],
  ["comments", `# a "comment\n% another, one\n${CLEAN}  # the end\n`],
  ["no header", BODY],
  ["an unknown header over numbers", `who,whom,times\n${BODY}`],
  ["columns in another order", "n,to,from\n1,€uro,Zoë\n2,Zoë,€uro\n3,c,€uro\n"],
  ["a header in a comment", "# target\tsource\n€uro\tZoë\nZoë\t€uro\nc\t€uro\n"],
  ["a header that repeats", CLEAN.replace("€uro,c", "source,target,weight\n€uro,c")],
  ["a note over several lines", CLEAN.replace(",2", ',"one\n# two"')],
  ["Matrix Market's sizes", `%%MatrixMarket matrix coordinate\n3 3 3\n${BODY.replaceAll(",", " ")}`],
])("a file with %s gives the same edges", (_, content) => {
  expect(edgesOf(read(content))).toBe(EDGES);
});

test.each([
  ["a,b\na,b\nb,b\n", {}, "a>b a>b b>b"],
  ["a,b\nb,b\n", { undirected: true }, "a>b b>a b>b"],
  ['from,to\n"x, y","say ""hi"""\n"#tag",__proto__\n', {}, 'x, y>say "hi" #tag>__proto__'],
  ["New York,Los Angeles\nLos Angeles,San Diego\n", {}, "New York>Los Angeles Los Angeles>San Diego"],
  ["1 2\n3\t4\n5\t6\n", {}, "1>2 3>4 5>6"],
  ["n1,n2\nn3,n4\n", {}, "n1>n2 n3>n4"],
  ["left,right\n1,2\n", {}, "1>2"],
  ["start,end\nend,start\n", {}, "start>end end>start"],
  ["ann,bob\ncat,dan\n", { header: false }, "ann>bob cat>dan"],
  ["ann,bob\ncat,dan\n", { header: true }, "cat>dan"],
  ["Title, here\nwho,whom\ncat,dan\n", { source: "WHOM", target: "who" }, "dan>cat"],
  ["0,a,b\n1,b,a\n", { source: "2", target: "3" }, "a>b b>a"],
  ["a:b\nb:c\n", { separator: ":" }, "a>b b>c"],
])("%j with %j is %s", (content, options, edges) => {
  expect(edgesOf(read(content, "file.csv", options))).toBe(edges);
});

test.each([
  [" \n", /it is empty/],
  ["source,target\n", /no edges/],
  ["# only\n", /every line is a comment/],
  [Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), /binary/],
  ["from,to\na,b\n,c\nd,e\n", /line 3: .* has no source/],
  ["from,to\na,b\nc", /line 3: .* cut off/],
  ["from,to,n\na,b,1\nb,c,1\nc,d", /line 4: .* cut off/],
  ['from,to\na,b\n"c,d\n', /line 3: a quote is never closed/],
  [Buffer.from("from,to\né,é").subarray(0, -1), /line 2: a character is cut off/],
  ["ann,bob\ncat,dan\neve,fay\n", /line 1: .* --header or --no-header/],
  ["a;b,c\nb;c,a\n", /--separator semicolon or --separator comma/],
  ["a b 1,5\nb c 2,5\n", /--separator comma or --separator space/],
  ["0,a,b\n1,b,a\n", /--source and --target/],
  ["id,who,whom\n7,1,2\n8,2,3\n", /--source and --target/],
])("%j is refused with the cause", (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test("a flag that cannot apply is refused", () => {
  expect(() => read(CLEAN, "a.csv", { source: "nobody" })).toThrow(/no column is named "nobody"/);
  expect(() => read(CLEAN, "a.csv", { source: "9" })).toThrow(/past the last of the 3 columns/);
  expect(() => read(CLEAN, "a.csv", { format: "xml" })).toThrow(/--format must be/);
  expect(() => read("[]", "a.json", { undirected: true })).toThrow(/--undirected is for/);
});
