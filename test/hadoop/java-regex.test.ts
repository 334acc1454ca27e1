import { expect, test } from "vitest";
import { javaReplaceAll, javaSplit } from "../../lib/hadoop/java-regex.ts";

test.each([
  ["2009-09-08", "(\\d+)-(\\d+)-(?<day>\\d+)", "${day}/$2/$10", "08/09/20090"],
  ["a-b:c]", "[\\-\\:]|]", "\\$", "a$b$c$"],
  ["a.*b", "\\Q.*\\E", "$0$0", "a.*.*b"],
  ["aAé!", "(?i)a|\\p{Punct}", "", "é"],
  ["aé1", "[\\p{Alpha}\\d]", "_", "_é_"],
  ["aé1", "\\p{L}", "_", "__1"],
  ["a\u00a0b c", "\\s", "_", "a\u00a0b_c"],
  ["a \u00a0", "[\\S]", "_", "_ _"],
  ["aa\n", "a$", "_", "a_\n"],
  ["aaa", "\\Aa|a\\z", "_", "_a_"],
  ["a&b", "&", "$0'", "a&'b"],
])("replaceAll(%j, %j, %j)", (text, pattern, replacement, expected) => {
  expect(javaReplaceAll(text, pattern, replacement)).toBe(expected);
});

test.each(["a++", "(?>a)", "[a-z&&[^b]]", "\\G", "("])("%s is refused", (pattern) => {
  expect(() => javaReplaceAll("a", pattern, "")).toThrow(`"${pattern}"`);
});

test("split is Java's", () => {
  expect(javaSplit("boo:and:foo", "o")).toEqual(["b", "", ":and:f"]);
  expect(javaSplit(",a,,", "(,)")).toEqual(["", "a"]);
  expect(javaSplit("ab", "")).toEqual(["a", "b"]);
  expect(javaSplit("", ",")).toEqual([""]);
});
