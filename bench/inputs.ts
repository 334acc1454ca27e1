// Seeded input for the benchmarks, in the shapes of the usual public ones.
import { closeSync, existsSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";

const VOCABULARY = 200_000;
const LOWER = "abcdefghijklmnopqrstuvwxyz";
const UPPER = LOWER.toUpperCase();
const PRINTABLE = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index)).join("");

/** Marsaglia's xorshift. */
function dice() {
  let bits = 2463534242;
  const fraction = () => {
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    return (bits >>> 0) / 2 ** 32;
  };
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  const spell = (alphabet, length) => Array.from({ length }, () => alphabet[between(0, alphabet.length - 1)]).join("");
  // Common words are short, and a word's frequency falls with its rank, by Zipf's law.
  const words = Array.from({ length: VOCABULARY }, (_, rank) => spell(LOWER, String(rank + 1).length + between(1, 3)));
  const word = () => words[Math.floor(VOCABULARY ** fraction()) - 1];
  return { between, spell, word };
}

/** Each makes line `number`. */
const LINES = {
  text: ({ between, word }) => Array.from({ length: between(6, 17) }, word).join(" "),
  /** TeraSort's: 100 bytes, the first ten of them a random key. */
  tera: ({ spell }, number) => `${spell(PRINTABLE, 10)}\t${String(number).padStart(12, "0")}`.padEnd(99, "x"),
  /** The columns of the Big Data Benchmark's uservisits table. */
  visits({ between, spell, word }) {
    const address = Array.from({ length: 4 }, () => between(0, 255)).join(".");
    const page = `${word()}.example/${word()}/${word()}.html`;
    const date = `${between(1990, 2019)}-0${between(1, 9)}-${between(10, 28)}`;
    const revenue = (between(0, 99_999) / 1000).toFixed(3);
    const origin = `${spell(UPPER, 3)},${spell(UPPER, 3)}-${spell(UPPER, 2)}`;
    return `${address},${page},${date},${revenue},Browser/${between(0, 8)}.0 (${word()}),${origin},${word()},${between(1, 10)}`;
  },
  /** Ten bytes a line, no two alike, in no order. */
  distinct: (_, number) => String((number * 7_777_777) % 1e9).padStart(9, "0"),
};

/** The path of about `bytes` of that kind of input. It is made if `folder` does not have it yet. */
export function inputFile(folder, kind, bytes) {
  const path = join(folder, `${kind}-${bytes}.txt`);
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  const file = openSync(`${path}.part`, "w");
  const random = dice();
  for (let written = 0, number = 0; written < bytes; ) {
    let text = "";
    while (text.length < Math.min(1 << 16, bytes - written)) text += `${LINES[kind](random, number++)}\n`;
    written += writeSync(file, text, null, "latin1");
  }
  closeSync(file);
  renameSync(`${path}.part`, path);
  return path;
}
