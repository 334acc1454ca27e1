// Builds small Hog programs, and runs them in this process.
import { readFileSync } from "node:fs";
import { compile, link } from "../../../lib/programs/hog/compile.ts";
import { jobOf } from "../../../lib/programs/hog/runtime/job.ts";
import { CompileError } from "../../../lib/programs/hog/source.ts";
import { shared } from "../../support/folders.ts";

/** A program in which @Main's statements begin on line 4, if the other parts take one line each. */
export function program({
  functions = "",
  map = "(int offset, text line) -> (text, int) {}",
  reduce = "(text key, iter<int> values) -> (text, int) {}",
  main = "mapReduce()",
}) {
  return `@Functions { ${functions} }\n@Map ${map}\n@Reduce ${reduce}\n@Main { ${main}\n}`;
}

/** The lines that @Main prints. */
export async function printed(main, functions = "") {
  const lines = [];
  await link(compile("t.hog", program({ main, functions })), (line) => lines.push(line)).main(async () => {});
  return lines;
}

export function problemsOf(text) {
  try {
    compile("t.hog", text);
    return [];
  } catch (error) {
    if (error instanceof CompileError) return error.problems;
    throw error;
  }
}

export const jobIn = (text) => jobOf(link(compile("t.hog", text), () => {}));

const listings = () =>
  readFileSync(shared("reference/hog-tutorial.txt"), "utf8")
    .split("```")
    .filter((_, index) => index % 2 === 1);

/** The tutorial's programs and its merge sort's output, as printed. A page break cuts the merge sort in two. */
export function tutorial() {
  const [wordCount, , , , sortStart, sortEnd, sorted] = listings();
  return { wordCount, mergeSort: sortStart + sortEnd, sorted: sorted.trimStart() };
}

/** What the tutorial's text says that the rest of its word count does. */
export const WORD_COUNT_ENDING = `
    while (values.hasNext()) {
        count = count + values.next()
    }
    emit(word, count)
}
@Main {
    mapReduce()
}`;
