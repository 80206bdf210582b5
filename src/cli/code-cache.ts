import { isAscii } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { Script } from "node:vm";

/** V8 compiles a function at its first call, so this many runs each add theirs to the cache. */
const LEARNING_RUNS = 6;
const [OPENING, CLOSING] = [
  "(function (module, exports, require, __filename, __dirname) {",
  "\n})",
];
/** The second copy of the code is compared in pieces of so many bytes. */
const PIECE = 1 << 16;

export interface Bundle<Exports> {
  readonly exports: Exports;
  /** Keeps the code that was compiled so far, beside the bundle, if that folder can be written. */
  saveCache(): void;
}

/**
 * Runs a CommonJS bundle from V8's code cache. V8 compares only the length of the source, so the
 * cache begins with a stamp of the very file that it was made from. The count of its runs and the code
 * follow twice: V8 crashes on damaged code, and to compare two copies is faster than any checksum.
 * Each set of V8's flags needs a `variant` of the cache.
 */
export function loadBundle<Exports>(file: string, variant = ""): Bundle<Exports> {
  const { source, stamp, spare } = readSource(file);
  const cacheFile = `${file}${variant}.cache`;
  const cache = readCache(cacheFile, stamp, spare);
  const script = new Script(source, { filename: file, cachedData: cache?.subarray(1) });
  const module = { exports: {} as Exports };
  script.runInThisContext()(module, module.exports, require, file, dirname(file));
  const runs = cache && !script.cachedDataRejected ? cache[0] : 0;
  return {
    exports: module.exports,
    saveCache() {
      if (runs >= LEARNING_RUNS) return;
      writeCache(cacheFile, () => {
        const content = [Uint8Array.of(runs + 1), script.createCachedData()];
        return [stamp, ...content, ...content];
      });
    },
  };
}

/** Fresh memory is most of what reading costs, so the text is copied once, and its buffer is used again. */
function readSource(file: string): { source: string; stamp: Buffer; spare: Buffer } {
  const descriptor = openSync(file, "r");
  const { ino, size, ctimeMs } = fstatSync(descriptor);
  const stamp = `nadir 2 ${process.version} ${process.arch} ${ino} ${size} ${ctimeMs}\n`;
  const spare = Buffer.allocUnsafeSlow(OPENING.length + size + CLOSING.length);
  let end = spare.write(OPENING);
  for (let count = -1; count !== 0; end += count)
    count = readSync(descriptor, spare, end, OPENING.length + size - end, null);
  closeSync(descriptor);
  const bytes = spare.subarray(0, end + spare.write(CLOSING, end));
  const source = bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  return { source, stamp: Buffer.from(stamp), spare };
}

function readCache(file: string, stamp: Buffer, spare: Buffer): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    const from = (descriptor = openSync(file, "r"));
    const length = (fstatSync(from).size - stamp.length) / 2;
    if (!Number.isInteger(length) || length <= 1) return undefined;
    const piece = Buffer.allocUnsafeSlow(PIECE);
    const comesNext = (bytes: Buffer): boolean =>
      bytes.equals(piece.subarray(0, readSync(from, piece, 0, bytes.length, null)));
    if (!comesNext(stamp)) return undefined;
    // The code follows one byte, and V8 would copy it unless it starts at a multiple of 8.
    const room = length + 7 <= spare.length ? spare : Buffer.allocUnsafeSlow(length + 7);
    const content = room.subarray(7, 7 + length);
    if (readSync(from, content) < length) return undefined;
    for (let at = 0; at < length; at += PIECE)
      if (!comesNext(content.subarray(at, at + PIECE))) return undefined;
    return content;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Renames a finished file into place, so that no other run ever reads half of it. */
function writeCache(file: string, parts: () => Uint8Array[]): void {
  const draft = `${file}.${process.pid}.cache`;
  try {
    const descriptor = openSync(draft, "wx");
    try {
      writeFileSync(descriptor, Buffer.concat(parts()));
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch {
    // A read-only installation only starts a little more slowly.
  }
}
