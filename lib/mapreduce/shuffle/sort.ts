// A stable radix sort of records, which moves only an index: each record's place, and a few bytes of its key.
import { compareBytes } from "../../bytes.ts";
import { RecordCursor } from "./sorted-run.ts";

/** A digit is three bytes of a key, then how many bytes were left: 0 to 3, or this if the key goes on. */
const GOES_ON = 4;
const INSERTION_SORT_BELOW = 48;
const FEW = 5;
const TIES_A_BATCH = 32;

export interface Index {
  /** Where each record begins. */
  places: Int32Array;
  digits: Int32Array;
}

export function digitOf(bytes: Buffer, at: number, keyEnd: number): number {
  const left = keyEnd - at;
  if (left >= 3) return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | (left > 3 ? GOES_ON : 3);
  return (left > 0 ? bytes[at]! << 24 : 0) | (left > 1 ? bytes[at + 1]! << 16 : 0) | left;
}

export class IndexSorter {
  /** Keeps the reads of `#touch` from being optimised away. */
  touched = 0;
  readonly #a = new RecordCursor();
  readonly #b = new RecordCursor();
  readonly #counts = new Int32Array(4 * 256);

  /** `spare` is as long as `index`, and is scribbled on. */
  constructor(
    private readonly bytes: Buffer,
    private readonly index: Index,
    private readonly spare: Index,
  ) {
    this.#a.bytes = bytes;
    this.#b.bytes = bytes;
  }

  /** Sorts a range of the index whose digits are the first of their keys. */
  sort(from: number, to: number): void {
    const ties: number[] = [];
    this.#sortByDigits(from, to, 0, ties);
    // Ties are taken in batches, so that the records of a whole batch can be fetched from memory at once.
    while (ties.length > 0) {
      const batch = ties.splice(-3 * TIES_A_BATCH);
      for (let i = 0; i < batch.length; i += 3) this.#touch(batch[i]!, Math.min(batch[i + 1]!, batch[i]! + 8));
      for (let i = 0; i < batch.length; i += 3) {
        const low = batch[i]!;
        const high = batch[i + 1]!;
        if (high - low <= FEW) this.#sortFew(low, high, batch[i + 2]!);
        else this.#sortByDigits(low, high, this.#loadDigits(low, high, batch[i + 2]!), ties);
      }
    }
  }

  /** Adds each range that is still tied to `ties`: its start, its end, and how many bytes its keys are known to share. */
  #sortByDigits(low: number, high: number, depth: number, ties: number[]): void {
    const { digits } = this.index;
    if (high - low < INSERTION_SORT_BELOW) this.#insertionSort(low, high);
    else this.#radixSort(low, high);
    for (let start = low, end = low + 1; start < high; start = end++) {
      const digit = digits[start]!;
      while (end < high && digits[end] === digit) end++;
      if (end - start > 1 && (digit & 0xff) === GOES_ON) ties.push(start, end, depth + 3);
    }
  }

  #touch(low: number, high: number): void {
    for (let i = low; i < high; i++) this.touched ^= this.bytes[this.index.places[i]!]!;
  }

  /** An insertion sort that compares the keys themselves. */
  #sortFew(low: number, high: number, depth: number): void {
    const { bytes } = this;
    const { places } = this.index;
    const a = this.#a;
    const b = this.#b;
    for (let i = low + 1; i < high; i++) {
      const place = places[i]!;
      b.moveTo(place);
      let at = i;
      for (; at > low; at--) {
        a.moveTo(places[at - 1]!);
        if (compareBytes(bytes, a.keyStart + depth, a.keyEnd, bytes, b.keyStart + depth, b.keyEnd) <= 0) break;
        places[at] = places[at - 1]!;
      }
      places[at] = place;
    }
  }

  /** Loads the digits at the first depth from `known` at which the keys can differ, and returns that depth. */
  #loadDigits(low: number, high: number, known: number): number {
    const { bytes } = this;
    const { places, digits } = this.index;
    const first = this.#a;
    const other = this.#b;
    first.moveTo(places[low]!);
    let depth = first.keyEnd - first.keyStart;
    for (let i = low + 1; i < high && depth > known; i++) {
      other.moveTo(places[i]!);
      const limit = Math.min(depth, other.keyEnd - other.keyStart);
      for (depth = known; depth < limit && bytes[first.keyStart + depth] === bytes[other.keyStart + depth]; ) depth++;
    }
    for (let i = low; i < high; i++) {
      other.moveTo(places[i]!);
      digits[i] = digitOf(bytes, other.keyStart + depth, other.keyEnd);
    }
    return depth;
  }

  #insertionSort(low: number, high: number): void {
    const { places, digits } = this.index;
    for (let i = low + 1; i < high; i++) {
      const digit = digits[i]!;
      const place = places[i]!;
      let at = i;
      for (; at > low && digits[at - 1]! >>> 0 > digit >>> 0; at--) {
        digits[at] = digits[at - 1]!;
        places[at] = places[at - 1]!;
      }
      digits[at] = digit;
      places[at] = place;
    }
  }

  /** One counting pass for each byte of the digit, lowest first, but for a byte that is the same in all. */
  #radixSort(low: number, high: number): void {
    const counts = this.#counts.fill(0);
    let source = this.index;
    let target = this.spare;
    for (let i = low, { digits } = source; i < high; i++) {
      const digit = digits[i]!;
      counts[digit & 0xff]!++;
      counts[256 + ((digit >>> 8) & 0xff)]!++;
      counts[512 + ((digit >>> 16) & 0xff)]!++;
      counts[768 + (digit >>> 24)]!++;
    }
    for (let pass = 0; pass < 4; pass++) {
      if (counts[256 * pass + ((source.digits[low]! >>> (8 * pass)) & 0xff)] === high - low) continue;
      scatter(source, target, low, high, counts, pass);
      [source, target] = [target, source];
    }
    if (source === this.index) return;
    target.places.set(source.places.subarray(low, high), low);
    target.digits.set(source.digits.subarray(low, high), low);
  }
}

function scatter(source: Index, target: Index, low: number, high: number, counts: Int32Array, pass: number): void {
  const base = 256 * pass;
  for (let bucket = base, at = low; bucket < base + 256; bucket++) {
    const count = counts[bucket]!;
    counts[bucket] = at;
    at += count;
  }
  const { places, digits } = source;
  const { places: toPlaces, digits: toDigits } = target;
  for (let i = low; i < high; i++) {
    const digit = digits[i]!;
    const at = counts[base + ((digit >>> (8 * pass)) & 0xff)]!++;
    toDigits[at] = digit;
    toPlaces[at] = places[i]!;
  }
}
