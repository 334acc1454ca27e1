import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../../lib/programs/hog/compile.ts";
import { hasShared, project } from "../../support/folders.ts";
import { needs, SHARED } from "../../support/needs.ts";
import { jobIn, problemsOf, program, tutorial } from "./programs.ts";

const only = (name, words) => [expect.objectContaining({ name, message: expect.stringContaining(words) })];

test.each([
  ["f()", "FunctionNotDefinedError", 'no function "f"'],
  ["int n = 1; n.tokenize(' ')", "FunctionNotDefinedError", 'int has no function "tokenize"'],
  ["'a'.constructor()", "FunctionNotDefinedError", "It has length, replace, tokenize"],
  ["emit('a', 1)", "FunctionNotDefinedError", "only in @Map and @Reduce"],
  ["int2text(1, 2)", "InvalidFunctionArgumentsError", "takes (int), but is given (int, int)"],
  ["list<int> xs; xs.add('a')", "InvalidFunctionArgumentsError", "takes (int), but is given (text)"],
  ["print(mapReduce())", "InvalidFunctionArgumentsError", "not void"],
  ["print(1 + 2.0)", "TypeMismatchError", "cannot mix int and real. Convert with int2real"],
  ["print('a' + 1)", "TypeMismatchError", "Convert with int2text"],
  ["real r = 1", "TypeMismatchError", "must be real, not int"],
  ["list<int> xs; list<text> ys = xs", "TypeMismatchError", "must be list<text>, not list<int>"],
  ["if 1 { }", "TypeMismatchError", "a condition must be bool"],
  ["print(not 1)", "TypeMismatchError", '"not" works on bool'],
  ["print(true < false)", "TypeMismatchError", "not on bool"],
  ["print((int) true)", "TypeMismatchError", "no conversion from bool to int"],
  ["print(9223372036854775808)", "TypeMismatchError", "does not fit"],
  ["final int n = 1; n++", "TypeMismatchError", "is final"],
  ["foreach int n in 'a'.tokenize(' ') { }", "TypeMismatchError", "the items are text"],
  ["foreach c in 'abc' { }", "TypeMismatchError", "needs a list"],
  ["list<iter<int>> xs", "TypeMismatchError", "cannot be stored"],
  ["return; print(1); print(2)", "UnreachableCodeError", "never run"],
  ["while true { } print(1)", "UnreachableCodeError", "never run"],
  ["while false { print(1) }", "UnreachableCodeError", "never run"],
  ["for (;;) { if true { break } else { continue } print(1) }", "UnreachableCodeError", "never run"],
  ["{ int n = 1 } print(n + 1)", "NameError", '"n" is not declared'],
  ["int n; text n", "NameError", "already declared"],
  ["try { } catch (Oops e) { }", "NameError", 'no exception "Oops"'],
  ["break", "SyntaxError", "only inside a loop"],
  ["try { }", "SyntaxError", "needs a catch or a finally"],
  ["int n = 1; n == 2", "SyntaxError", "never used"],
  ["int n = 1 print(n)", "SyntaxError", '";" or a new line'],
  ["int n = )\nprint(n)", "SyntaxError", 'expected a value, but found ")"'],
  ["string s = 'a'", "SyntaxError", "expected a type"],
  ["print('a)", "SyntaxError", "never ends"],
  ["print('\\d')", "SyntaxError", "no escape"],
  ["if true && false { print(1) }\nelse { print(2) }", "SyntaxError", 'Write "and"'],
])("%s is one %s", (main, name, words) => expect(problemsOf(program({ main }))).toEqual(only(name, words)));

test.each([
  [{ functions: "int f() { if true { return 1 } }" }, "TypeMismatchError", "without returning int"],
  [{ functions: "int f() { return 'a' }" }, "TypeMismatchError", "must be int, not text"],
  [{ functions: "void f() { } void f(int n) { }" }, "NameError", "cannot be overloaded"],
  [{ functions: "void print(int n) { }" }, "NameError", "built in"],
  [{ functions: "void f() { mapReduce() }" }, "FunctionNotDefinedError", "only in @Main"],
  [{ map: "(int a, int b) -> (text, int) { }" }, "TypeMismatchError", '"b" must be text'],
  [{ map: "(int a, text b) -> (text, int) { emit(a, a) }" }, "TypeMismatchError", "emit takes (text, int)"],
  [{ map: "(int a, text b) -> (int, int) { }" }, "TypeMismatchError", '"key" must be int'],
  [{ map: "(int a, text b) -> (text, real) { }" }, "TypeMismatchError", '"values" must be iter<real>'],
])("%j is one %s", (parts, name, words) => expect(problemsOf(program(parts))).toEqual(only(name, words)));

test("the sections need not agree unless they will run", () => {
  const text = program({ map: "(int a, text b) -> (int, text) { }", main: "print(1)" });
  expect(compile("t.hog", text).callsMapReduce).toBe(false);
  expect(() => compile("t.hog", text, { asJob: true })).toThrow("has 2 errors");
});

test("sections come once each, in order", () => {
  const [, map, reduce] = program({}).split("\n");
  expect(problemsOf(`${reduce}\n${map}\n@Main { }`)).toEqual(only("SyntaxError", "@Map is out of place"));
  expect(problemsOf(`${map}\n${reduce}`)).toEqual(only("SyntaxError", "has no @Main"));
});

test("errors of syntax and of type come all at once, each with its line and a caret", () => {
  const text = program({ main: "\n\tint a = 'x'\n  print(1 +)\nnothing(a)" });
  expect(() => compile("t.hog", text)).toThrow(
    [
      "t.hog has 3 errors.",
      't.hog:5:10: TypeMismatchError: the value of "a" must be int, not text. Convert with text2int(…).',
      "    \tint a = 'x'",
      "    \t        ^",
      't.hog:6:12: SyntaxError: expected a value, but found ")".',
      "      print(1 +)",
      "               ^",
      't.hog:7:1: FunctionNotDefinedError: there is no function "nothing". Define it in @Functions.',
      "    nothing(a)",
      "    ^",
    ].join("\n"),
  );
});

test.each([
  ["parentheses", (n) => `print(${"(".repeat(n)}1${")".repeat(n)})`],
  ["a sum", (n) => `print(1${" + 1".repeat(n)})`],
  ["signs", (n) => `print(${"- ".repeat(n)}1)`],
  ["calls", (n) => `'a'${".replace('a', 'b')".repeat(n)}`],
  ["blocks", (n) => `${"{".repeat(n)}${"}".repeat(n)}`],
  ["branches", (n) => `if true { }${" elseif true { }".repeat(n)}`],
  ["types", (n) => `${"list<".repeat(n)}int${">".repeat(n)} xs`],
])("deep %s compile up to a limit, and are refused past it", (_, nest) => {
  expect(jobIn(program({ main: nest(390) })).map).toBeDefined();
  expect(problemsOf(program({ main: nest(5000) }))).toEqual(only("SyntaxError", "levels deep"));
});

describe("the tutorial's slips", needs(SHARED), () => {
  test("the word count breaks off", () => {
    expect(problemsOf(tutorial().wordCount)).toEqual([
      ...only("SyntaxError", "Finish the block, and add }"),
      ...only("SyntaxError", "Add @Main { mapReduce() }"),
    ]);
  });

  test("the merge sort has four HTML tags in it", () => {
    const [tag] = only("SyntaxError", "</pre> is an HTML tag, not Hog. Delete it.");
    expect(problemsOf(tutorial().mergeSort)).toEqual([tag, tag, tag, tag]);
  });
});

test("random edits give a program or a compile error, never a crash", () => {
  const originals = [
    ...["word-count", "response-times"].map((name) => readFileSync(join(project, `examples/hog/${name}.hog`), "utf8")),
    ...(hasShared ? [tutorial().mergeSort.replaceAll("</pre>", "")] : []),
    program({ main: "final real r = -1.5; set<bool> s; int n; for (;not (r > 0.0); n--;) { s.add(true); break; }" }),
  ].map((text) => text.match(/\w+|\s+|./g));
  const piece = fc.oneof(fc.constant(""), fc.constantFrom(...originals.flat()), fc.string({ unit: "binary" }));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(2), piece), { minLength: 1, maxLength: 3 });

  let programs = 0;
  const property = fc.property(fc.constantFrom(...originals), edits, (original, changes) => {
    const pieces = [...original];
    for (const [place, removed, added] of changes) pieces.splice(place % pieces.length, removed, added);
    if (problemsOf(pieces.join("")).length > 0) return;
    expect(jobIn(pieces.join("")).reduce).toBeDefined();
    programs++;
  });
  fc.assert(property, { numRuns: 3000 });
  expect(programs).toBeGreaterThan(100);
});
