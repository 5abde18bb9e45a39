/** Cuts text into lines, whatever ends them, and visits those that are not blank, trimmed. */
export class Lines {
  /** What follows the last line end. */
  rest = "";
  number = 1;
  private endedWithReturn = false;

  constructor(private readonly visit: (line: string, number: number) => void) {}

  add(piece: string): this {
    const fresh = this.endedWithReturn && piece.startsWith("\n") ? piece.slice(1) : piece;
    if (piece !== "") this.endedWithReturn = piece.endsWith("\r");
    const text = this.rest + (fresh.includes("\r") ? fresh.replace(/\r\n?/g, "\n") : fresh);
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; start = end + 1, end = text.indexOf("\n", start), this.number++) {
      const line = text.slice(start, end).trim();
      if (line) this.visit(line, this.number);
    }
    this.rest = text.slice(start);
    return this;
  }
}
