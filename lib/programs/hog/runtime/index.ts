// What generated code may call. It is bundled into each job, so it imports nothing heavy.
export * from "./collections.ts";
export * from "./conversions.ts";
export { handlerFor, located, unset } from "./exceptions.ts";
export * from "./int.ts";
export { jobOf, printWith } from "./job.ts";
export * from "./text.ts";
export { itemsOf, show } from "./values.ts";
