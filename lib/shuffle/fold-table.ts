import { copyBytes, ViewCache, viewOf } from "./bytes.ts";

/** A slot is four integers: the key's first eight bytes, its length, and its entry plus one. */
const SLOT = 4;
const FIRST_SLOTS = 1 << 12;
const MAX_ENTRIES = 1 << 19;
const MAX_BYTES = 16 << 20;

/**
 * Folds the values of equal keys before they are sorted. When it is full, and at `flush`, it hands every key and its
 * fold to `release` and starts again. A key of up to eight bytes is matched without leaving its slot.
 */
export class FoldTable<Value> {
  #slots = new Int32Array(FIRST_SLOTS * SLOT);
  #keys = Buffer.allocUnsafeSlow(1 << 16);
  #keysView = viewOf(this.#keys);
  /** Key `i` lies between `#ends[i]` and `#ends[i + 1]`. */
  readonly #ends = new Int32Array(MAX_ENTRIES + 1);
  #values: Value[] = [];
  #valueBytes = 0;
  readonly #views = new ViewCache();

  constructor(
    private readonly fold: (a: Value, b: Value) => Value,
    private readonly release: (bytes: Buffer, keyStart: number, keyEnd: number, value: Value) => void,
  ) {}

  add(bytes: Buffer, start: number, end: number, value: Value): void {
    const length = end - start;
    let head = 0;
    let neck = 0;
    for (let i = Math.min(length, 4) - 1; i >= 0; i--) head = (head << 8) | bytes[start + i]!;
    for (let i = Math.min(length, 8) - 1; i >= 4; i--) neck = (neck << 8) | bytes[start + i]!;
    const slot = this.#find(head, neck, length, bytes, start);
    const entry = this.#slots[slot + 3]! - 1;
    if (entry >= 0) this.#values[entry] = this.fold(this.#values[entry] as Value, value);
    else this.#insert(slot, head, neck, bytes, start, end, value);
  }

  /** Counts memory that the values hold, for values that can grow as they are folded. */
  weigh(bytes: number): void {
    this.#valueBytes += bytes;
    if (this.#valueBytes > MAX_BYTES) this.flush();
  }

  flush(): void {
    const values = this.#values;
    this.#values = [];
    this.#valueBytes = 0;
    this.#slots.fill(0);
    for (let i = 0; i < values.length; i++)
      this.release(this.#keys, this.#ends[i]!, this.#ends[i + 1]!, values[i] as Value);
  }

  /** The slot that holds the key, or the empty one where it belongs. */
  #find(head: number, neck: number, length: number, bytes: Buffer, start: number): number {
    const slots = this.#slots;
    const mask = slots.length - SLOT;
    let hash = Math.imul(head, 0x9e3779b1) ^ Math.imul(neck + length, 0x85ebca6b);
    for (let i = 8; i < length; i++) hash = Math.imul(hash ^ bytes[start + i]!, 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    for (let slot = (hash >>> 8) & mask; ; slot = (slot + SLOT) & mask) {
      const entry = slots[slot + 3]!;
      if (entry === 0) return slot;
      if (slots[slot] !== head || slots[slot + 1] !== neck || slots[slot + 2] !== length) continue;
      if (length <= 8 || this.#hasTail(entry - 1, bytes, start, length)) return slot;
    }
  }

  #hasTail(entry: number, bytes: Buffer, start: number, length: number): boolean {
    const keys = this.#keys;
    const at = this.#ends[entry]!;
    for (let i = 8; i < length; i++) if (keys[at + i] !== bytes[start + i]) return false;
    return true;
  }

  #insert(slot: number, head: number, neck: number, bytes: Buffer, start: number, end: number, value: Value): void {
    const count = this.#values.push(value);
    const at = this.#ends[count - 1]!;
    if (at + end - start > this.#keys.length) {
      const larger = Buffer.allocUnsafeSlow(2 * at + end - start);
      this.#keys.copy(larger, 0, 0, at);
      this.#keys = larger;
      this.#keysView = viewOf(larger);
    }
    this.#ends[count] = copyBytes(this.#views.of(bytes), start, end, this.#keysView, at);
    this.#fill(slot, head, neck, end - start, count);
    if (count === MAX_ENTRIES || at > MAX_BYTES) this.flush();
    else if (count * 2 * SLOT > this.#slots.length) this.#grow();
  }

  #fill(slot: number, head: number, neck: number, length: number, entry: number): void {
    this.#slots[slot] = head;
    this.#slots[slot + 1] = neck;
    this.#slots[slot + 2] = length;
    this.#slots[slot + 3] = entry;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length * 4);
    for (let slot = 0; slot < old.length; slot += SLOT) {
      const entry = old[slot + 3]!;
      if (entry === 0) continue;
      const head = old[slot]!;
      const neck = old[slot + 1]!;
      const length = old[slot + 2]!;
      this.#fill(this.#find(head, neck, length, this.#keys, this.#ends[entry - 1]!), head, neck, length, entry);
    }
  }
}
