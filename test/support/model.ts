// The naive model that the engine is held to: everything in memory, by the plainest means.

/** A file's lines, by Hadoop's rule: LF, CRLF and CR each end one, and the last needs no end. */
export function linesOf(text) {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n|\r|\n/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

/** Hadoop's HashPartitioner for a Text key, in exact arithmetic. */
function partitionOf(key, reducers) {
  let hash = 1n;
  for (const byte of new Int8Array(Buffer.from(key))) hash = BigInt.asUintN(32, hash * 31n + BigInt(byte));
  return Number((hash & 0x7fffffffn) % BigInt(reducers));
}

export const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The output files and record counters of a job with string keys, over `texts` in order. */
export function modelOf(job, texts, reducers) {
  const lines = texts.flatMap(linesOf);
  const groups = new Map();
  const collect = (key, value) => groups.set(key, [...(groups.get(key) ?? []), value]);
  for (const line of lines) job.map ? job.map(line, collect) : collect(line);

  const parts = Array.from({ length: reducers }, () => []);
  for (const key of [...groups.keys()].sort(byBytes)) {
    const values = groups.get(key);
    const emit = (...record) =>
      parts[partitionOf(key, reducers)].push(`${record.filter((side) => side !== undefined).join("\t")}\n`);
    if (job.reduce) job.reduce(key, values.values(), emit);
    else for (const value of job.combine ? [values.reduce(job.combine)] : values) emit(key, value);
  }
  const files = parts.map((part, index) => [`part-r-${String(index).padStart(5, "0")}`, part.join("")]);
  return {
    files: { ...Object.fromEntries(files), _SUCCESS: "" },
    counters: {
      MAP_INPUT_RECORDS: lines.length,
      MAP_OUTPUT_RECORDS: [...groups.values()].flat().length,
      REDUCE_INPUT_GROUPS: groups.size,
      REDUCE_OUTPUT_RECORDS: parts.flat().length,
    },
  };
}

const words = (line) => line.split(" ").filter(Boolean);

/** Jobs whose output shows a lost, doubled or misplaced record. Those that join values show their order too. */
export const MODEL_JOBS = {
  count: {
    map: (line, emit) => words(line).forEach((word) => void emit(word, 1)),
    combine: (a, b) => a + b,
  },
  joinByFolding: {
    map: (line, emit) => words(line).forEach((word, index) => void emit(word, `${index}/${line.length}`)),
    combine: (a, b) => `${a},${b}`,
  },
  joinByReducing: {
    map: (line, emit) => emit(words(line)[0] ?? "", line),
    reduce: (key, values, emit) => emit(key, [...values].join("|")),
  },
  regroup: { map: (line, emit) => emit(words(line)[0] ?? "", line) },
  sortLines: {},
};

/** The output files of Hadoop's WordCount. */
export function wordCountOf(text, reducers) {
  const counts = new Map();
  for (const word of text.match(/[^ \t\n\r\f]+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  const map = (_, emit) => counts.forEach((count, word) => void emit(word, count));
  return modelOf({ map }, ["one line"], reducers).files;
}
