// Stops a piece of work just after it has stored each kind of record, and keeps what is then in the store.
import { isUtf8 } from "node:buffer";
import { MemoryStore } from "../simulation/memory-store.ts";

/** A record's path, without what tells it from others of its kind in the same stage. */
const kindOf = (path) => path.replace(/[\da-f-]{16,}/g, "ID").replace(/\/\d+(\.\d+)?\.json$/, "/N$1.json");

const encoded = (body) => (!body ? {} : isUtf8(body) ? { text: String(body) } : { base64: body.toString("base64") });
const decoded = ({ text, base64, ...rest }) =>
  text === undefined && base64 === undefined
    ? rest
    : { ...rest, body: base64 === undefined ? Buffer.from(text) : Buffer.from(base64, "base64") };

/** `moments` are the kinds of record. Each entry is in the store `from` one of them `until` another, both included. */
export async function freeze({ given, run }) {
  const moments = [];
  const entries = new Map();
  class Watched extends MemoryStore {
    async put(path, ...rest) {
      await super.put(path, ...rest);
      if (!path.endsWith(".json") || moments.includes(kindOf(path))) return;
      const now = moments.push(kindOf(path)) - 1;
      for (const table of ["files", "uploads"]) {
        for (const [key, value] of this[table]) {
          const { body, ...facts } = value;
          entries.set(value, {
            table,
            key,
            from: entries.get(value)?.from ?? now,
            until: now,
            ...facts,
            ...encoded(body),
          });
        }
      }
    }
  }
  const store = new Watched();
  for (const [name, text] of Object.entries(given)) await store.put(`/root/${name}`, Buffer.from(text));
  await run(store);
  return { moments, entries: [...entries.values()] };
}

export function thaw({ entries }, moment) {
  const store = new MemoryStore(1_000_000);
  for (const { table, key, from, until, ...value } of entries) {
    if (from <= moment && moment <= until) store[table].set(key, decoded(value));
  }
  return store;
}
