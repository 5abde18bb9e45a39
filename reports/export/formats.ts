export const REPORT_FORMATS = ["html", "markdown", "csv", "svg", "png", "vega-lite"] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

/** Where a site keeps the report of its nth run. */
export const runFolder = (index: number): string => `run-${index + 1}`;
