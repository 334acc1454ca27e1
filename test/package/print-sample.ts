// Makes a sample of what today's code stores, one entry a line:
//   npx tsx test/package/print-sample.ts > test/package/released/unfinished-VERSION.json
import { freeze } from "./freeze.ts";
import { WORK } from "./unfinished-work.ts";

const sample = {};
for (const [name, work] of Object.entries(WORK)) sample[name] = await freeze(work);
console.log(JSON.stringify(sample).replace(/\{"table"|"moments"/g, "\n$&"));
