/** Plain text, which each output escapes in its own way. The first column names the row. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** Whether each cell is one of the outcomes of a mistake. */
  readonly outcomes?: boolean;
}

export function tableOf<T>(items: readonly T[], columns: readonly (readonly [string, (item: T) => string])[]): Table {
  return { columns: columns.map(([name]) => name), rows: items.map((item) => columns.map(([, text]) => text(item))) };
}
