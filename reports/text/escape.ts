/** Control characters, line separators, the marks that reorder text, and what XML does not allow. */
const INVISIBLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Spells out the characters that could move a terminal's cursor or break a line. Every other escape starts here. */
export function printable(text: string): string {
  return text.replace(INVISIBLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function escapeHtml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Also keeps GitHub from making links, mentions and formulas out of a name. */
export function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|~$#!]/g, "\\$&")
    .replace(/[&<>]/g, (character) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[character] as string)
    .replace(/^([-+=])|^(\d+)([.)])(?= )/, (_, sign, digits, stop) => (sign ? `\\${sign}` : `${digits}\\${stop}`))
    .replace(/@|:(?=\/\/)|(?<=www)\./gi, "$&&#8203;");
}

/** A spreadsheet runs a field that starts with one of `=+-@`, even in quotes, unless an apostrophe comes first. */
export function csvField(value: string | number | boolean | undefined): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = printable(value).replace(/^\s*[=+\-@]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
