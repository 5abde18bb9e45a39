import { closeSync, openSync, readSync } from "node:fs";
import { formatBytes } from "../../../reports/text/units.js";
import { UsageError, withFile } from "../error.js";

const CHUNK_BYTES = 2 ** 20;
/** V8's longest string is just under 512 MiB. */
export const MOST_BYTES = 500 * 2 ** 20;

/** Reads a user's file. A pipe or a device has no size, so it is read up to the limit and no further. */
export function readBounded(path: string, limitBytes = MOST_BYTES): Buffer {
  const chunks: Buffer[] = [];
  let total = 0;
  for (const chunk of chunksOf(path)) {
    total += chunk.length;
    if (total > limitBytes) throw new UsageError(`${path}: it goes on past the limit of ${formatBytes(limitBytes)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** A file of any size, in chunks. */
export function* chunksOf(path: string): Generator<Buffer> {
  const descriptor = withFile("read", path, () => openSync(path, "r"));
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (;;) {
      const count = withFile("read", path, () => readSync(descriptor, chunk));
      if (count === 0) return;
      yield Buffer.from(chunk.subarray(0, count));
    }
  } finally {
    closeSync(descriptor);
  }
}
