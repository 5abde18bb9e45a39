import { pipeline, Readable } from "node:stream";
import { constants, createGunzip } from "node:zlib";
import { Decompress } from "fzstd";
import { InputError } from "../inputs/input.js";

// Traces are far larger than graphs, so they are unpacked piece by piece. A recording that was stopped leaves packed data
// that is cut off. What can be unpacked of it is read, and its last line then tells.

/** Zstandard can make 128 KiB of 4 bytes, so it is fed in small pieces. */
const PACKED_PIECE = 2 ** 10;
/** The code of fzstd's error for data that ends too soon. */
const ENDS_TOO_SOON = 5;

export interface Unpacked {
  readonly packing?: "gzip" | "Zstandard";
  readonly pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Known once all the pieces have been taken. */
  isCutOff: boolean;
}

async function* fromGzip(chunks: Iterable<Buffer>, onCutOff: () => void): AsyncGenerator<Uint8Array> {
  // With this flush the end of the data is no error, which would drop what is still buffered.
  const gunzip = createGunzip({ chunkSize: 2 ** 18, finishFlush: constants.Z_SYNC_FLUSH });
  let [tail, size]: [Buffer, number] = [Buffer.alloc(0), 0];
  const source = Readable.from(chunks).on("data", (chunk: Buffer) => {
    tail = Buffer.concat([tail, chunk.subarray(-4)]).subarray(-4);
  });
  try {
    for await (const piece of pipeline(source, gunzip, () => {})) {
      size += piece.length;
      yield piece;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith("Z_") ? new InputError(`its gzip data is damaged: ${message}`) : error;
  }
  // A whole file ends with the size of its data.
  if (tail.length < 4 || tail.readUInt32LE() !== size % 2 ** 32) onCutOff();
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

/** @param start The first bytes of the chunks. */
export function unpacked(start: Buffer, chunks: Iterable<Buffer>): Unpacked {
  const magic = start.toString("hex", 0, 4);
  const packing = magic.startsWith("1f8b") ? "gzip" : magic === "28b52ffd" ? "Zstandard" : undefined;
  const onCutOff = (): void => {
    result.isCutOff = true;
  };
  const pieces = packing ? { gzip: fromGzip, Zstandard: fromZstandard }[packing](chunks, onCutOff) : chunks;
  const result: Unpacked = { packing, pieces, isCutOff: false };
  return result;
}
