import { printable } from "../text/escape.js";

const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;
const isFlat = (value: unknown): boolean => isScalar(value) || (Array.isArray(value) && value.every(isScalar));

/** Indented JSON with each innermost object or array on one line, which keeps samples short and diffs readable. */
function readableJson(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  if (isFlat(value)) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value))
    return `[\n${value.map((item) => inner + readableJson(item, inner)).join(",\n")}\n${indent}]`;
  const members = Object.entries(value as object).filter(([, member]) => member !== undefined);
  if (indent && members.every(([, member]) => isFlat(member))) return JSON.stringify(value);
  const lines = members.map(([key, member]) => `${inner}${JSON.stringify(key)}: ${readableJson(member, inner)}`);
  return `{\n${lines.join(",\n")}\n${indent}}`;
}

/** Every JSON file and output. C1 controls and the like are escaped too, so that it is safe to print. */
export function jsonText(value: unknown): string {
  return `${readableJson(value, "").replace(/[^\n -~]+/g, printable)}\n`;
}
