import { copyBytes, ViewCache, viewOf } from "../../bytes.ts";

/** A slot is four integers: three with the key's first eleven bytes and its length, then its entry plus one. */
const SLOT = 4;
const INLINE_BYTES = 11;
const FIRST_SLOTS = 1 << 8;
const MAX_WAITING = 128;
const MAX_ENTRIES = 1 << 19;
const MAX_BYTES = 16 << 20;

/**
 * Folds the values of equal keys before they are sorted. When it is full, and at `flush`, it hands every key and its
 * fold to `release` and starts again. A short key is matched without leaving its slot.
 */
export class FoldTable<Value> {
  #slots = new Int32Array(FIRST_SLOTS * SLOT);
  #keys = Buffer.allocUnsafeSlow(FIRST_SLOTS * INLINE_BYTES);
  #keysView = viewOf(this.#keys);
  /** Key `i` lies between `#ends[i]` and `#ends[i + 1]`. */
  readonly #ends = [0];
  #values: Value[] = [];
  #valueBytes = 0;
  readonly #views = new ViewCache();
  /** Short keys, laid out as slots but with their hash in place of an entry. */
  readonly #waiting = new Int32Array(MAX_WAITING * SLOT);
  readonly #waitingValues: Value[] = [];
  #waitingCount = 0;
  readonly #shortKey = Buffer.alloc(INLINE_BYTES);
  /** Keeps the reads that fetch slots ahead from being optimised away. */
  touched = 0;

  constructor(
    private readonly fold: (a: Value, b: Value) => Value,
    private readonly release: (bytes: Buffer, keyStart: number, keyEnd: number, value: Value) => void,
  ) {}

  add(bytes: Buffer, start: number, end: number, value: Value): void {
    const length = end - start;
    let a = 0;
    let b = 0;
    let c = Math.min(length, INLINE_BYTES + 1) << 24;
    for (let i = 0; i < length && i < INLINE_BYTES; i++) {
      if (i < 4) a |= bytes[start + i]! << (8 * i);
      else if (i < 8) b |= bytes[start + i]! << (8 * i - 32);
      else c |= bytes[start + i]! << (8 * i - 64);
    }
    if (length > INLINE_BYTES) this.#foldNow(a, b, c, bytes, start, end, value);
    else if (typeof value === "number") this.#wait(a, b, c, value);
    else {
      // The same key may be waiting with a number, which came first.
      if (this.#waitingCount > 0) this.#foldWaiting();
      this.#foldNow(a, b, c, bytes, start, end, value);
    }
  }

  /** As `add`, with no need to encode a short ASCII key, which is most keys. For any other it returns false. */
  addShort(key: string, value: Value): boolean {
    const { length } = key;
    if (length > INLINE_BYTES) return false;
    let a = 0;
    let b = 0;
    let c = length << 24;
    let seen = 0;
    for (let i = 0; i < length; i++) {
      const code = key.charCodeAt(i);
      seen |= code;
      if (i < 4) a |= code << (8 * i);
      else if (i < 8) b |= code << (8 * i - 32);
      else c |= code << (8 * i - 64);
    }
    if (seen >= 0x80) return false;
    this.#wait(a, b, c, value);
    return true;
  }

  /** Counts memory that the values hold, for values that can grow as they are folded. */
  weigh(bytes: number): void {
    this.#valueBytes += bytes;
    if (this.#valueBytes > MAX_BYTES) this.flush();
  }

  flush(): void {
    this.#foldWaiting();
    const values = this.#values;
    const ends = this.#ends;
    this.#values = [];
    this.#valueBytes = 0;
    this.#slots.fill(0);
    for (let i = 0; i < values.length; i++) this.release(this.#keys, ends[i]!, ends[i + 1]!, values[i] as Value);
  }

  #foldNow(a: number, b: number, c: number, bytes: Buffer, start: number, end: number, value: Value): void {
    const length = end - start;
    const slots = this.#slots;
    const mask = slots.length - SLOT;
    let slot = hashOf(a, b, c ^ hashOfTail(bytes, start, end)) & mask;
    for (let entry = slots[slot + 3]!; entry !== 0; slot = (slot + SLOT) & mask, entry = slots[slot + 3]!) {
      if (slots[slot] !== a || slots[slot + 1] !== b || slots[slot + 2] !== c) continue;
      if (length > INLINE_BYTES && !this.#hasTail(entry, bytes, start, length)) continue;
      this.#values[entry - 1] = this.fold(this.#values[entry - 1] as Value, value);
      return;
    }
    slots[slot] = a;
    slots[slot + 1] = b;
    slots[slot + 2] = c;
    slots[slot + 3] = this.#values.push(value);
    this.#keep(bytes, start, end);
  }

  /** A short key waits for others, so that their slots can be fetched from memory together. */
  #wait(a: number, b: number, c: number, value: Value): void {
    const waiting = this.#waiting;
    const count = this.#waitingCount++;
    waiting[SLOT * count] = a;
    waiting[SLOT * count + 1] = b;
    waiting[SLOT * count + 2] = c;
    waiting[SLOT * count + 3] = hashOf(a, b, c);
    this.#waitingValues[count] = value;
    if (count === MAX_WAITING - 1) this.#foldWaiting();
  }

  #foldWaiting(): void {
    const waiting = this.#waiting;
    const count = this.#waitingCount;
    this.#waitingCount = 0;
    let touched = 0;
    for (let i = 0, slots = this.#slots; i < count; i++)
      touched ^= slots[waiting[SLOT * i + 3]! & (slots.length - SLOT)]!;
    this.touched = touched;
    for (let i = 0; i < count; i++) {
      const value = this.#waitingValues[i] as Value;
      const entry = this.#entryOfWaiting(SLOT * i);
      if (entry >= 0) this.#values[entry] = this.fold(this.#values[entry] as Value, value);
      else this.#addWaiting(SLOT * i, value);
    }
  }

  #entryOfWaiting(at: number): number {
    const waiting = this.#waiting;
    const slots = this.#slots;
    const mask = slots.length - SLOT;
    for (let slot = waiting[at + 3]! & mask; ; slot = (slot + SLOT) & mask) {
      const differs =
        (slots[slot]! ^ waiting[at]!) | (slots[slot + 1]! ^ waiting[at + 1]!) | (slots[slot + 2]! ^ waiting[at + 2]!);
      if (differs === 0 || slots[slot + 3] === 0) return slots[slot + 3]! - 1;
    }
  }

  #addWaiting(at: number, value: Value): void {
    const key = this.#shortKey;
    const waiting = this.#waiting;
    for (let i = 0; i < INLINE_BYTES; i++) key[i] = waiting[at + (i >> 2)]! >> (8 * (i & 3));
    this.#foldNow(waiting[at]!, waiting[at + 1]!, waiting[at + 2]!, key, 0, waiting[at + 2]! >> 24, value);
  }

  #hasTail(entry: number, bytes: Buffer, start: number, length: number): boolean {
    const keys = this.#keys;
    const at = this.#ends[entry - 1]!;
    if (this.#ends[entry]! - at !== length) return false;
    for (let i = INLINE_BYTES; i < length; i++) if (keys[at + i] !== bytes[start + i]) return false;
    return true;
  }

  /** Stores the key of the entry that has just been made. */
  #keep(bytes: Buffer, start: number, end: number): void {
    const count = this.#values.length;
    const at = this.#ends[count - 1]!;
    if (at + end - start > this.#keys.length) {
      const larger = Buffer.allocUnsafeSlow(2 * at + end - start);
      this.#keys.copy(larger, 0, 0, at);
      this.#keys = larger;
      this.#keysView = viewOf(larger);
    }
    this.#ends[count] = copyBytes(this.#views.of(bytes), start, end, this.#keysView, at);
    if (count === MAX_ENTRIES || at > MAX_BYTES) this.flush();
    else if (count * 2 * SLOT > this.#slots.length) this.#grow();
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - SLOT;
    for (let from = 0; from < old.length; from += SLOT) {
      const entry = old[from + 3]!;
      if (entry === 0) continue;
      const tail = hashOfTail(this.#keys, this.#ends[entry - 1]!, this.#ends[entry]!);
      let slot = hashOf(old[from]!, old[from + 1]!, old[from + 2]! ^ tail) & mask;
      while (slots[slot + 3] !== 0) slot = (slot + SLOT) & mask;
      for (let i = 0; i < SLOT; i++) slots[slot + i] = old[from + i]!;
    }
    this.#slots = slots;
  }
}

function hashOf(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0x27d4eb2f);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 8;
}

function hashOfTail(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start + INLINE_BYTES; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash;
}
