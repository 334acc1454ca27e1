import { fileStore } from "./files.ts";
import type { Store } from "./store.ts";

export function openStore(): Store {
  return fileStore;
}
