import fc from "fast-check";
import { expect, test } from "vitest";
import { firesOn, keysSpelled, outputKey, spellingsOf } from "../../../lib/engines/aws/upload-keys.ts";

const trigger = { prefix: "in/", suffix: "", output: "out/" };

const keepSlashes = (encode) => (key) => key.split("/").map(encode).join("/");
const ENCODINGS = {
  "left as it is": (key) => key,
  "percent-encoded": keepSlashes(encodeURIComponent),
  "form-encoded": keepSlashes((name) => new URLSearchParams({ name }).toString().slice("name=".length)),
};
const keys = fc.string({ unit: fc.constantFrom(..."ab/ +%2B0é,=!(*~$🙂"), minLength: 1 });

test.each(Object.entries(ENCODINGS))("a key that an event gives %s is found again", (_, encode) => {
  const isFound = (key) => keysSpelled(encode(key)).includes(key);
  fc.assert(fc.property(keys, isFound), { seed: 1, numRuns: 2000 });
});

test.each(Object.entries(ENCODINGS))("a prefix matches its keys when they are %s", (_, encode) => {
  const matches = (prefix, rest) => spellingsOf(prefix).some((start) => encode(prefix + rest).startsWith(start));
  fc.assert(fc.property(keys, keys, matches), { seed: 1, numRuns: 2000 });
});

test("folder markers and hidden names fire nothing", () => {
  const keys = ["in/", "in/a/", "in/a_$folder$", "in/a/_SUCCESS", "in/.a.crc", "inner/a", "in/a", "in/_a/b"];
  expect(keys.filter((key) => firesOn(trigger, key))).toEqual(["in/a", "in/_a/b"]);
});

test("a suffix narrows the choice", () => {
  const keys = ["in/a.gz", "in/a.gz.part", "in/a.txt"];
  expect(keys.filter((key) => firesOn({ ...trigger, suffix: ".gz" }, key))).toEqual(["in/a.gz"]);
});

test("a result is named after what follows the prefix's last slash", () => {
  expect(outputKey(trigger, "in/2026/a.txt")).toBe("out/2026/a.txt");
  expect(outputKey({ ...trigger, prefix: "in/log-" }, "in/log-1")).toBe("out/log-1");
});
