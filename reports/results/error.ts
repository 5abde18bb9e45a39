/** Results that cannot be read, merged or compared. The message says why. */
export class ResultsError extends Error {
  override readonly name = "ResultsError";
}
