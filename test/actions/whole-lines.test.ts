import { expect, test } from "vitest";
import { inWholeLines } from "../../lib/actions/whole-lines.ts";

test("a line that is printed in pieces is logged as one, and so is an unfinished last line", () => {
  const logged = [];
  const lines = inWholeLines((text) => logged.push(text));
  for (const piece of ["OK", " (9 tests)\nTi", "me: 1\n", "", "bye"]) lines.add(piece);
  lines.end();
  expect(logged).toEqual(["OK (9 tests)\n", "Time: 1\n", "bye"]);
});
