import { printable } from "../text/escape.js";

/** Indented JSON with each innermost object or array on one line, which keeps samples short and diffs readable. */
function readableJson(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const entries = Object.entries(value).filter(([, member]) => member !== undefined);
  const isFlat = (member: unknown): boolean =>
    typeof member !== "object" || (Array.isArray(member) && member.every((item) => typeof item !== "object"));
  if (entries.every(([, member]) => isFlat(member))) return JSON.stringify(value);
  const inner = `${indent}  `;
  const lines = entries.map(
    ([key, member]) =>
      `${inner}${Array.isArray(value) ? "" : `${JSON.stringify(key)}: `}${readableJson(member, inner)}`,
  );
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

/** Every JSON file and output. C1 controls and the like are escaped too, so that it is safe to print. */
export function jsonText(value: unknown): string {
  return `${readableJson(value).split("\n").map(printable).join("\n")}\n`;
}
