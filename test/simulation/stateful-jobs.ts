// Jobs that keep state, and give the answer of the plain `job` beside them only if every attempt starts clean.
import { programOf } from "../../lib/programs/typescript/program.ts";
import { compileUserModule } from "../../lib/programs/typescript/user-module.ts";
import { MODEL_JOBS } from "../support/model.ts";

const WORDS = 'line.split(" ").filter(Boolean)';

const distinct = {
  map: (line, emit) => MODEL_JOBS.count.map(line, (word) => emit(word)),
  reduce: (word, _, emit) => emit(word),
};

export const STATEFUL_JOBS = [
  {
    job: distinct,
    source: `
      const seen = new Set();
      const isNew = (word) => !seen.has(word) && seen.add(word);
      export default {
        map(line, emit) { for (const word of ${WORDS}) if (isNew(word)) emit(word); },
        reduce(word, _, emit) { if (isNew(word)) emit(word); },
      };`,
  },
  {
    job: MODEL_JOBS.count,
    source: `
      const add = (counts, word, count) => counts.set(word, (counts.get(word) ?? 0) + count);
      export default {
        setup: async () => new Map(),
        map(line, _, { state }) { for (const word of ${WORDS}) add(state, word, 1); },
        reduce(word, counts, _, { state }) { for (const count of counts) add(state, word, count); },
        cleanup(emit, { state }) { for (const [word, count] of state) emit(word, count); },
      };`,
  },
];

const modules = new Map();
for (const { source } of STATEFUL_JOBS) modules.set(source, await compileUserModule(source));

/** As a warm worker does: compiled once, and evaluated for each attempt. */
export const loaderOfSource =
  (source) =>
  async ({ conf }) => {
    const { evaluate, explain } = modules.get(source);
    return programOf({ job: await evaluate("/"), conf, explain });
  };
