import { decode } from "../../system/files/decode.js";
import { InputError } from "../../system/files/input-error.js";
import { refuseOtherFormats } from "../bytes/unread-formats.js";
import type { Input, ReadOptions } from "./input.js";
import { type Reader, TABLE_OPTIONS, wantsTable } from "./reader.js";
import { readers } from "./registry.js";
import { Source } from "./syntax/source.js";

const namedAs = (word: string): Reader | undefined =>
  readers.find(({ name, extensions }) => name === word || extensions.includes(word));

/** Content decides where it is unmistakable, and the extension where it is not. An edge list looks for its own evidence. */
function readerFor(source: Source, options: ReadOptions, formatNames: string): Reader {
  if (options.format !== undefined) {
    const named = namedAs(options.format.toLowerCase());
    if (named) return named;
    throw new InputError(`--format must be one of ${formatNames}, not "${options.format}"`);
  }
  const recognising = (isCatchAll: boolean): Reader | undefined =>
    readers.find((reader) => (reader.isCatchAll ?? false) === isCatchAll && reader.recognises(source, options));
  const named = recognising(false);
  if (named) return named;
  if (!wantsTable(options)) refuseOtherFormats(source);
  return recognising(true) ?? namedAs(source.extension) ?? readers[readers.length - 1];
}

function demandFitting({ name, options: taken }: Reader, options: ReadOptions): void {
  const stray = ([...TABLE_OPTIONS, "undirected"] as const).find(
    (option) => !taken.includes(option) && (option === "undirected" ? options[option] : options[option] !== undefined),
  );
  const subject = stray === "undirected" ? "graphs" : "edge lists";
  if (stray) throw new InputError(`--${stray} is for ${subject}, and this is read as ${name}`);
}

/** Text that was copied with its fence would have "```" for a node. The lines keep their numbers. */
function withoutFence(text: string): string {
  const [opening] = /^```[\w-]*(?=\n)/.exec(text) ?? [];
  return opening && text.trimEnd().endsWith("\n```") ? text.slice(opening.length, text.lastIndexOf("```")) : text;
}

export function parseInput(bytes: Buffer, fileName: string, options: ReadOptions = {}, formatNames = ""): Input {
  const { text: whole, encoding } = decode(bytes, options.encoding);
  const text = withoutFence(whole);
  if (!/\S/.test(text)) throw new InputError("it is empty");
  const source = new Source(text, fileName);
  const reader = readerFor(source, options, formatNames);
  demandFitting(reader, options);

  const parsed = reader.read(source, options);
  if (parsed.graph.nodes === 0) throw new InputError("it has no nodes");
  const notes = [
    ...(text.length === whole.length ? [] : ["Skipped the Markdown fence around it."]),
    ...(parsed.reading.notes ?? []),
  ];
  if (!encoding.startsWith("utf") && !options.encoding)
    notes.push(`Not UTF-8, so taken as ${encoding}. --encoding overrides that.`);
  return { ...parsed, reading: { format: reader.name, encoding, undirected: false, ...parsed.reading, notes } };
}
