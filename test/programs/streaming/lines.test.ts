import fc from "fast-check";
import { expect, test } from "vitest";
import { LineCutter } from "../../../lib/programs/streaming/lines.ts";

test("a command's lines are the same, wherever its chunks end", () => {
  const chunk = fc.string({ unit: fc.constantFrom(..."aaé\x0e\0\t\r\n"), minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(fc.array(chunk), (chunks) => {
      const lines = [];
      const cutter = new LineCutter((bytes, start, end, tab) => {
        expect(tab < 0 ? -1 : tab - start).toBe(bytes.subarray(start, end).indexOf("\t"));
        lines.push(bytes.toString("utf8", start, end));
      });
      for (const text of chunks) cutter.write(Buffer.from(text));
      cutter.end();
      const expected = chunks.join("").split(/\r\n|\r|\n/);
      expect(lines).toEqual(expected.at(-1) === "" ? expected.slice(0, -1) : expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
