// Inputs for the differential suite. Hadoop gives a key's values in no set order, so jobs that show that order have
// one value for each key.

export const lines = (...each) => each.map((line) => `${line}\n`).join("");
export const numbered = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
export const latin1 = (text) => Buffer.from(text, "latin1");

/** Hadoop's `-D` options. */
export const settings = (properties) =>
  Object.entries(properties).flatMap(([name, value]) => ["-D", `${name}=${value}`]);

/** Scatters the numbers below a prime `count` over the same range. */
export const scatter = (index, count) => (index * 7919 + 13) % count;

const WORDS = "the wind rows hay in the long field and the naïve 干草 dries 🌾 in the sun é".split(" ");

export const PROSE = numbered(400, (row) =>
  Array.from({ length: 1 + (row % 7) }, (_, column) => WORDS[scatter(row * column + row, 997) % WORDS.length]).join(
    " ",
  ),
);
export const PAIRS = numbered(211, (index) => `key${scatter(index, 211)}\tvalue ${index}`);
export const ADDRESSES = numbered(211, (index) => `${index % 3}.${index % 13}.${scatter(index, 211)}.${index % 5}`);

export const prose = { "in/prose": PROSE };
export const pairs = { "in/pairs": PAIRS };

export const WORD_MAPPER = `awk '{ for (i = 1; i <= NF; i++) print $i "\\t" 1 }'`;
export const SUM_REDUCER = `awk -F '\\t' '
  NR > 1 && $1 "" != key { print key "\\t" sum; sum = 0 }
  { key = $1 ""; sum += $2 }
  END { if (NR) print key "\\t" sum }'`;

export const MAPRED = "org.apache.hadoop.mapred";
export const MAPREDUCE = "org.apache.hadoop.mapreduce";
export const IO = "org.apache.hadoop.io";
