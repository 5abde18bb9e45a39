import { Accounts } from "./accounts.js";
import { WORD_BYTES } from "./heap.js";
import { LinearHeap } from "./linear-heap.js";

/** The same allocator as in timed runs, with accounts. */
export class MeteredHeap extends LinearHeap {
  readonly accounts = new Accounts();
  /** The furthest that the heap ever reached, so free blocks that nothing could reuse count too. */
  footprintBytes = 0;
  private readonly marks: { mark: number; liveNodes: number }[] = [];

  override allocate(size: number): number {
    return this.record(super.allocate(size), this.blockSize(size));
  }

  override free(address: number, size: number): void {
    super.free(address, size);
    this.accounts.freed(1, this.blockSize(size) * WORD_BYTES);
  }

  override bump(size: number): number {
    return this.record(super.bump(size), size);
  }

  override mark(): number {
    const mark = super.mark();
    if (this.marks.at(-1)?.mark !== mark) this.marks.push({ mark, liveNodes: this.accounts.liveNodes });
    return mark;
  }

  override rewind(mark: number): void {
    while ((this.marks.at(-1)?.mark ?? 0) > mark) this.marks.pop();
    const kept = this.marks.at(-1)?.liveNodes ?? 0;
    this.accounts.freed(this.accounts.liveNodes - kept, (this.top - mark) * WORD_BYTES);
    super.rewind(mark);
  }

  override charge(bytes: number): void {
    super.charge(bytes);
    this.accounts.charged(bytes);
  }

  private record(address: number, size: number): number {
    this.accounts.allocated(size * WORD_BYTES);
    this.footprintBytes = Math.max(this.footprintBytes, this.spanBytes());
    return address;
  }
}
