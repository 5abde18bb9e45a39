import { InputError } from "../../../system/files/input-error.js";
import { namedColumns } from "./column-names.js";
import { filledCount, type Row, sampleRows, WHITE_SPACE } from "./rows.js";

const NAMES = new Map([
  ["\t", "tab"],
  [";", "semicolon"],
  [",", "comma"],
  ["|", "pipe"],
  [WHITE_SPACE, "space"],
]);

export function separatorName(separator: string): string {
  return NAMES.get(separator) ?? separator;
}

export function parseSeparator(given: string): string {
  const separator = [...NAMES].find(([, name]) => name === given.toLowerCase())?.[0] ?? given.replace("\\t", "\t");
  if (separator.length === 1 && !/["\n]/.test(separator)) return separator;
  throw new InputError(`--separator must be one character or one of ${[...NAMES.values()].join(", ")}, not "${given}"`);
}

interface Candidate {
  readonly separator: string;
  readonly rows: readonly Row[];
  /** The share of rows that it splits. */
  readonly share: number;
}

/** How far down a header may be. */
export const LEADING_ROWS = 10;

const hasHeader = ({ rows }: Candidate): boolean =>
  rows.slice(0, LEADING_ROWS).some(({ fields }) => namedColumns(fields).both);
const isEven = ({ rows }: Candidate): boolean =>
  new Set(
    rows
      .slice(1)
      .map(filledCount)
      .filter((count) => count > 1),
  ).size <= 1;

/**
 * Whether this way of splitting leaves every comma inside an extra column: a decimal comma, or a list of attributes.
 */
function commasAreData({ rows }: Candidate): boolean {
  return rows.every(
    ({ fields }) => fields.length > 2 && !(fields[0] + fields[1]).includes(",") && /\d,\d|\{.*,/.test(fields.join(" ")),
  );
}

function ambiguous(candidates: readonly Candidate[]): InputError {
  const flags = candidates.map(({ separator }) => `--separator ${separatorName(separator)}`);
  return new InputError(`its rows can be split in more than one way. Give ${flags.join(" or ")}`);
}

export function detectSeparator(text: string): string {
  const all = [...NAMES.keys()].map((separator): Candidate => {
    const rows = sampleRows(text, separator);
    return { separator, rows, share: rows.filter((row) => filledCount(row) > 1).length / Math.max(1, rows.length) };
  });
  const spaces = all[all.length - 1];
  const marks = all.slice(0, -1);
  const best = Math.max(...marks.map(({ share }) => share));
  const headed = marks.find(hasHeader);
  if (headed) return headed.separator;
  if (best < 0.5 && (spaces.share > best || best === 0)) return WHITE_SPACE;

  let leaders = marks.filter(({ share }) => share === best);
  const [first] = leaders;
  if (first.separator === "\t") {
    const mixesTabsAndSpaces =
      spaces.share > best &&
      isEven(spaces) &&
      filledCount(spaces.rows[0]) === filledCount(spaces.rows[spaces.rows.length - 1]);
    return mixesTabsAndSpaces ? WHITE_SPACE : "\t";
  }
  if (leaders.length === 1) {
    if (first.separator === "," && commasAreData(spaces)) throw ambiguous([first, spaces]);
    return first.separator;
  }
  if (commasAreData(first) && first.separator !== ",") return first.separator;
  if (leaders.some(isEven)) leaders = leaders.filter(isEven);
  if (leaders.length > 1) throw ambiguous(leaders);
  return leaders[0].separator;
}
