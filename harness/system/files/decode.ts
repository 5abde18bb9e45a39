import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import iconv from "iconv-lite";
import { InputError, lineAt } from "./input-error.js";

/** A short text says too little to tell one 8-bit code page from another. Latin-1 has a character for every byte. */
const DETECTION = {
  includeEncodings: ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"],
  noMatchEncoding: "latin-1",
  emptyInputEncoding: "utf-8",
  maxBytes: 2 ** 24,
};

const SPELLINGS: Readonly<Record<string, string>> = {
  ascii: "utf-8",
  "utf-8-sig": "utf-8",
  "utf-16-le": "utf-16le",
  "utf-16-be": "utf-16be",
};

/** NUL and the other control characters below tab. Those above it, such as escape, do turn up in names. */
const NOT_TEXT = /[^\t-\uffff]/;

export function encodingOf(bytes: Buffer): string {
  // It is slow to load, and most commands read no file.
  const { chardet }: typeof import("jschardet") = createRequire(import.meta.url)("jschardet");
  const found = (chardet.detect(bytes, DETECTION).encoding ?? "utf-8").toLowerCase();
  return SPELLINGS[found] ?? found;
}

/** Every line end becomes "\n". */
export function decode(bytes: Buffer, encoding = encodingOf(bytes)): { text: string; encoding: string } {
  if (!iconv.encodingExists(encoding)) throw new InputError(`--encoding "${encoding}" is not known`);
  // Files that were joined keep a mark at the start of a line, and DOS tools leave a Ctrl-Z at the end.
  let text = iconv.decode(bytes, encoding).replace(/\r\n?/g, "\n").replaceAll("\n\ufeff", "\n");
  if (text.endsWith("\x1a")) text = text.slice(0, -1);

  const control = text.search(NOT_TEXT);
  if (control >= 0) throw new InputError("it is binary, not text", lineAt(text, control));
  if ((encoding === "utf-8" && !isUtf8(bytes)) || (encoding.startsWith("utf-16") && bytes.length % 2 === 1)) {
    const broken = text.indexOf("\ufffd");
    const line = lineAt(text, broken < 0 ? text.length : broken);
    throw new InputError(`a character is cut off or is not ${encoding}. If the file is whole, give --encoding`, line);
  }
  return { text, encoding };
}
