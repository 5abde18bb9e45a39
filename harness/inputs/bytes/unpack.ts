import { createGunzip } from "node:zlib";
import { Decompress } from "fzstd";
import { InputError } from "../../system/files/input-error.js";

// A trace can be larger than memory, so files are unpacked piece by piece. A recording that was stopped leaves packed data
// that is cut off, and what can be unpacked of that is still read.

/** Zstandard can make 128 KiB of 4 bytes, so it is fed in small pieces. */
const PACKED_PIECE = 2 ** 10;
const GZIP_PIECE = 2 ** 14;
/** The code of fzstd's error for data that ends too soon. */
const ENDS_TOO_SOON = 5;

/** The start of a frame, or of one that is to be skipped, as pzstd writes them. */
const ZSTANDARD = /^(28b52ffd|5[\da-f]2a4d18)$/;

export const HEAD_BYTES = 8192;

export interface Unpacked {
  readonly packing?: "gzip" | "Zstandard";
  /** The start of the unpacked data, which is long enough to tell its format. */
  readonly head: Buffer;
  /** All of the data, the head included. It can be taken once. */
  pieces(limitBytes: number): AsyncIterable<Buffer>;
  /** Known once all the pieces have been taken. */
  isCutOff(): boolean;
}

async function* fromGzip(chunks: Iterable<Buffer>, onCutOff: () => void): AsyncGenerator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  // A stream that fails drops what it has buffered, so each piece is taken as it comes.
  const gunzip = createGunzip({ chunkSize: 2 ** 18 }).on("data", (piece) => pieces.push(piece));
  let [failure, wake]: [NodeJS.ErrnoException | undefined, () => void] = [undefined, () => {}];
  gunzip.on("error", (error) => (failure = error)).on("close", () => wake());
  const done = (start: () => void): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (gunzip.destroyed) resolve();
      else start();
    });
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += GZIP_PIECE) {
      await done(() => gunzip.write(chunk.subarray(at, at + GZIP_PIECE), () => wake()));
      yield* pieces.splice(0);
    }
  }
  await done(() => gunzip.end());
  yield* pieces;
  const { code, message } = (failure as NodeJS.ErrnoException | undefined) ?? {};
  if (code === "Z_BUF_ERROR") onCutOff();
  else if (message) throw new InputError(`its gzip data is damaged: ${message}`);
}

function* fromZstandard(chunks: Iterable<Buffer>, onCutOff: () => void): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const decoder = new Decompress((piece) => void pieces.push(piece));
  const push = (packed: Uint8Array, isLast: boolean): Uint8Array[] => {
    try {
      decoder.push(packed, isLast);
    } catch (error) {
      const { code, message } = error as Error & { code?: number };
      if (code !== ENDS_TOO_SOON) throw new InputError(`its Zstandard data is damaged: ${message}`);
      onCutOff();
    }
    return pieces.splice(0);
  };
  for (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += PACKED_PIECE) yield* push(chunk.subarray(at, at + PACKED_PIECE), false);
  yield* push(new Uint8Array(), true);
}

/** Takes at least so many bytes from the front, if there are that many. */
async function front(pieces: Iterator<Uint8Array> | AsyncIterator<Uint8Array>, bytes: number): Promise<Buffer> {
  let taken = Buffer.alloc(0);
  while (taken.length < bytes) {
    const { done, value } = await pieces.next();
    if (done) break;
    taken = Buffer.concat([taken, value]);
  }
  return taken;
}

export async function unpacked(chunks: Generator<Buffer>): Promise<Unpacked> {
  const start = await front(chunks, 4);
  const magic = start.toString("hex", 0, 4);
  const packing = magic.startsWith("1f8b") ? "gzip" : ZSTANDARD.test(magic) ? "Zstandard" : undefined;
  let isCutOff = false;
  const packed = (function* () {
    yield start;
    yield* chunks;
  })();
  const rest = packing
    ? { gzip: fromGzip, Zstandard: fromZstandard }[packing](packed, () => (isCutOff = true))
    : packed;
  const head = await front(rest, HEAD_BYTES);
  async function* pieces(limitBytes: number): AsyncGenerator<Buffer> {
    let size = head.length;
    yield head;
    for await (const piece of rest) {
      size += piece.length;
      if (size > limitBytes)
        throw new InputError(
          `it ${packing ? "unpacks to more than" : "goes on past"} the limit of ${limitBytes / 2 ** 20} MiB`,
        );
      yield Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    }
  }
  return { packing, head, pieces, isCutOff: () => isCutOff };
}
