const PAGE_BITS = 16;

/** A growing array that never copies, so that ten million entries take no more than their size. */
export class Column {
  private readonly pages: Int32Array[] = [];

  get(index: number): number {
    return this.pages[index >> PAGE_BITS]?.[index & ((1 << PAGE_BITS) - 1)] ?? 0;
  }

  set(index: number, value: number): void {
    while (this.pages.length <= index >> PAGE_BITS) this.pages.push(new Int32Array(1 << PAGE_BITS));
    this.pages[index >> PAGE_BITS][index & ((1 << PAGE_BITS) - 1)] = value;
  }

  toArray(length: number): Int32Array {
    const all = new Int32Array(length);
    for (const [page, values] of this.pages.entries())
      all.set(values.subarray(0, length - (page << PAGE_BITS)), page << PAGE_BITS);
    return all;
  }
}
