import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { excerpt, InputError, LIMITS, lineAt } from "./input.js";

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const BINARY_KINDS: [hex: string, advice: string][] = [
  ["1f8b", "it is compressed with gzip: unpack it first"],
  ["425a6839", "it is compressed with bzip2: unpack it first"],
  ["fd377a58", "it is compressed with xz: unpack it first"],
  ["28b52ffd", "it is compressed with Zstandard: unpack it first"],
  ["504b0304", "it is a zip archive or a workbook: unpack it, or save the sheet as CSV"],
  ["d0cf11e0", "it is an old Office file: save the sheet as CSV"],
];

/** NUL and the other control characters below tab. Those above it, such as escape, do turn up in names. */
const NOT_TEXT = /[^\t-\uffff]/;
const SNIFFED_BYTES = 4096;

/** UTF-16 without a mark: mostly ASCII, so that one byte of most pairs is zero. */
function sniffUtf16(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at % 2]++;
  if (Math.max(...zeros) < length / 8 || Math.min(...zeros) > Math.max(...zeros) / 4) return undefined;
  return zeros[0] > zeros[1] ? "utf-16be" : "utf-16le";
}

/** Damaged UTF-8 must not pass for Windows-1252, in which its sound characters would be misread. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  let balance = 0;
  for (const [character] of bytes.toString().matchAll(/[\u0080-\uffff]/g)) balance += character === "\ufffd" ? -1 : 1;
  return balance >= 0;
}

/** What a gzip file holds, or else the bytes themselves. */
export function unpack(bytes: Buffer, limitBytes: number = LIMITS.bytes): Buffer {
  if (bytes.toString("hex", 0, 2) !== "1f8b") return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: limitBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE")
      throw new InputError(`it unpacks to more than the limit of ${limitBytes / 2 ** 20} MiB`);
    throw new InputError(`its gzip data is ${code === "Z_BUF_ERROR" ? "cut off" : `damaged: ${message}`}`);
  }
}

/** The encoding that a byte order mark gives, or UTF-16 without one. */
export function wideOrMarkedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  return BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? sniffUtf16(bytes);
}

/** What an XML file declares. A program that saves it again as UTF-8 leaves the declaration, so the bytes come first. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, SNIFFED_BYTES))?.[1];
  if (declared === undefined || /^utf-?\d/i.test(declared) || isUtf8(bytes)) return undefined;
  if (iconv.encodingExists(declared)) return declared.toLowerCase();
  throw new InputError(`it declares the encoding ${excerpt(declared)}, which is not known. Give --encoding`, 1);
}

/** The one place where a graph's bytes become text. Every line end becomes "\n". */
export function decode(bytes: Buffer, chosen?: string): { text: string; encoding: string } {
  if (chosen !== undefined && !iconv.encodingExists(chosen))
    throw new InputError(`--encoding "${chosen}" is not known`);
  const start = bytes.toString("hex", 0, 4);
  const binary = BINARY_KINDS.find(([magic]) => start.startsWith(magic));
  if (binary) throw new InputError(`it is binary, not text: ${binary[1]}`);

  const encoding =
    chosen ??
    wideOrMarkedEncoding(bytes) ??
    declaredEncoding(bytes) ??
    (isMostlyUtf8(bytes) ? "utf-8" : "windows-1252");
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
