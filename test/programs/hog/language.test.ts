import { describe, expect, test } from "vitest";
import { printed } from "./programs.ts";

const ONE_TWO_THREE = "list<int> xs; xs.add(1); xs.add(2); xs.add(3);";
const SETS = "set<int> a; set<int> b(); a.add(3); a.add(1); a.add(2); b.add(1); b.add(2);";

describe("a statement", () => {
  test.each([
    ["ends at a line break", "int a = 1\nint b = a\n(b) = 2\nprint(a + b)", ["3"]],
    ["ends at a semicolon", "int a = 1; int b = 2;; print(a + b);", ["3"]],
    ["goes on where an operator joins two lines", "int a = 1 +\n2\n* 3;\nprint(\na\n)", ["7"]],
    ["ends at a Windows line break", "print(1)\r\nprint(2)\r\n", ["1", "2"]],
    ["may have comments", "print(1) # print(2)\n#{ print(3)\n}# print('#')", ["1", "#"]],
    ["if, with or without parentheses", "if (1 < 2) { print(1) }\nif (1) + 1 == 2 { print(2) }", ["1", "2"]],
    ["elseif", "if false { print(1) } elseif true { print(2) } else { print(3) }", ["2"]],
    ["else, on its own line", "if false { print(1) }\nelse if false { print(2) }\nelse { print(3) }", ["3"]],
    ["a body without braces", "if (false) print(1); else print(2);", ["2"]],
    ["while", "int i = 0\nwhile i < 2 { print(i++) }", ["0", "1"]],
    ["for", "for (int i = 0; i < 2; i++) { print(i) }", ["0", "1"]],
    ["for, with a semicolon after the step", "for (int i = 1; i >= 0; i--;) { print(i); }", ["1", "0"]],
    [
      "break and continue",
      "int i = 0; for (;; i++) { if i == 1 { continue }\nif i == 3 { break }\nprint(i) }",
      ["0", "2"],
    ],
    ["foreach, with no type", `${ONE_TWO_THREE} foreach x in xs { print(x) }`, ["1", "2", "3"]],
    ["foreach, with a type", `${SETS} foreach int x in a { print(x) }`, ["1", "2", "3"]],
    ["foreach, over a list that grows", `${ONE_TWO_THREE} foreach x in xs { xs.add(x) } print(xs.size())`, ["6"]],
    ["foreach, leaving an iter", `${SETS} iter<int> i = a.iterator(); foreach x in i { break } print(i.next())`, ["2"]],
    ["a block has its own variables", "int a = 1; { int a = a + 1; print(a) } print(a)", ["2", "1"]],
    ["final", "final int a = 1; final list<int> xs; xs.add(a); print(xs)", ["1"]],
    ["a variable gets its value later", "int a; int b; a = b = 2; a++; print(a + b)", ["5"]],
    ["names that JavaScript reserves", "int class = 1; int add = 2; int error = class + add; print(error)", ["3"]],
    ["return ends @Main", "if true { return }\nprint(1)", []],
    ["print ends its line once", 'print("a\\n"); print("b")', ["a", "b"]],
  ])("%s", async (_, main, lines) => expect(await printed(main)).toEqual(lines));
});

test.each([
  ["1 + 2 * 3 - 4", "3"],
  ["10 - 3 - 2", "5"],
  ["2 * 7 % 4", "2"],
  ["-7 / 2", "-3"],
  ["-7 % 2", "-1"],
  ["- -7", "7"],
  ["-9223372036854775808", "-9223372036854775808"],
  ["9007199254740993 - 9007199254740992 == 1", "true"],
  ["(real) (0 * -1)", "0.0"],
  ["7.0 / 2.0", "3.5"],
  ["-(1.5) * 2.0", "-3.0"],
  ["1.0 / 0.0", "Infinity"],
  ["1e7", "1.0E7"],
  ["true or false and false", "true"],
  ["not true or true", "true"],
  ["not 1 == 2", "true"],
  ["false and 1 / 0 == 1", "false"],
  ["1 <= 1 and 2 >= 3 == false and 1 != 2", "true"],
  [`"a" + 'b' == "ab"`, "true"],
  ['"\uFFFD" < "😀"', "true"],
  [String.raw`"a\tb\n\"\\" + '\'"'`, 'a\tb\n"\\\'"'],
  ['(int) " -12" + 1', "-11"],
  ['(real) "2.5e1"', "25.0"],
  ["(int) -2.9", "-2"],
  ["(text) 1 + (text) true + (text) 'x'", "1truex"],
  ['text2int("9223372036854775807")', "9223372036854775807"],
  ['text2real("1")', "1.0"],
  ["int2text(82737473745)", "82737473745"],
  ["int2real(3)", "3.0"],
  ["real2int(1e18)", "1000000000000000000"],
  ["real2text(0.0001)", "1.0E-4"],
  ['"né😀".length()', "3"],
  ['"a.b.c".replace(".", "$&")', "a$&b$&c"],
  ['"ab".replace("", "-")', "-a-b-"],
  ['" a  b ".tokenize(" ")', "a, b"],
  ['"a||b||".tokenize("|")', "a, , b"],
  ['"a::b:c".tokenize("::")', "a, b:c"],
  ['"".tokenize(",").size()', "0"],
  ['"a😀".tokenize("")', "a, 😀"],
])("%s is %j", async (expression, value) => expect(await printed(`print(${expression})`)).toEqual([value]));

test("text stays text, whatever it holds", async () => {
  const text = "`${process.exit(1)}` */ \u2028 </script> '); %s";
  expect(await printed(`print("${text}")`)).toEqual([text]);
});

test.each([
  ["list: add, get, size", `${ONE_TWO_THREE} print(xs.get(2)); print(xs.size())`, ["3", "3"]],
  ["list: clear, through another name", `${ONE_TWO_THREE} list<int> ys = xs; ys.clear(); print(xs.size())`, ["0"]],
  [
    "list: sort, by value",
    "list<int> xs(); xs.add(10); xs.add(9007199254740993); xs.add(9); xs.add(-1); xs.sort(); print(xs)",
    ["-1, 9, 10, 9007199254740993"],
  ],
  ["list: sort, of texts", 'list<text> xs = "b a B".tokenize(" "); xs.sort(); print(xs)', ["B, a, b"]],
  ["list: of lists", `${ONE_TWO_THREE} list<list<int>> all; all.add(xs); print(all.get(0).get(1))`, ["2"]],
  ["set: add", `${SETS} print(a.add(1)); print(a.add(4)); print(a.size())`, ["false", "true", "4"]],
  ["set: contains", `${SETS} print(a.contains(3)); print(b.contains(3))`, ["true", "false"]],
  ["set: containsAll", `${SETS} print(a.containsAll(b)); print(b.containsAll(a))`, ["true", "false"]],
  ["set: clear, isEmpty", `${SETS} print(a.isEmpty()); a.clear(); print(a.isEmpty())`, ["false", "true"]],
  ["set: remove", `${SETS} print(a.remove(2)); print(a.remove(2)); print(a)`, ["true", "false", "1, 3"]],
  ["set: removeAll", `${SETS} print(a.removeAll(b)); print(a.removeAll(b)); print(a)`, ["true", "false", "3"]],
  [
    "set: of lists, compared by content",
    'set<list<text>> s; s.add("a b".tokenize(" ")); s.add("a-b".tokenize("-")); s.add("a,b".tokenize(" ")); print(s.size())',
    ["2"],
  ],
  [
    "iter: hasNext, peek, next",
    `${SETS} iter<int> i = b.iterator(); while i.hasNext() { print(i.peek()); print(i.next()) }`,
    ["1", "1", "2", "2"],
  ],
])("%s", async (_, main, lines) => expect(await printed(main)).toEqual(lines));

test("functions recurse, call those after them, and share lists but not numbers", async () => {
  const functions = `
    int factorial(int n) { if isSmall(n) { return 1 } else { return n * factorial(n - 1) } }
    bool isSmall(int n) { return n < 2; }
    void change(list<int> xs, int n) { n++; xs.add(n); print("changed"); return; }`;
  const main = "print(factorial(20)); list<int> xs; int n = 1; change(xs, n); print(xs); print(n)";
  expect(await printed(main, functions)).toEqual(["2432902008176640000", "changed", "2", "1"]);
});

describe("an exception", () => {
  const FAULTS = [
    ["print(1 / 0)", "ArithmeticException"],
    ["print(1 % 0)", "ArithmeticException"],
    ["list<int> xs; xs.get(0)", "ArrayOutOfBoundsException"],
    [`${ONE_TWO_THREE} xs.get(-1)`, "ArrayOutOfBoundsException"],
    ["set<int> s; s.iterator().next()", "ArrayOutOfBoundsException"],
    ["int n; n++", "NullReferenceException"],
    ["text t; t.length()", "NullReferenceException"],
    ['(int) "1ab2"', "TypeMismatchException"],
    ['text2int("9223372036854775808")', "TypeMismatchException"],
    ['text2real("0x10")', "TypeMismatchException"],
    ["real2int(1e19)", "IncorrectArgumentException"],
  ];

  test.each(FAULTS)("from %s names the Hog line and %s", async (fault, name) => {
    await expect(printed(`\n\n${fault}`)).rejects.toThrow(`t.hog:6: ${name}: `);
  });

  test.each(FAULTS)("from %s is caught as %s, and as nothing else", async (fault, name) => {
    const main = `try { ${fault} } catch (FileLoadException e) { print(1) } catch (${name} e) { print(e) }`;
    expect(await printed(main)).toEqual([expect.stringContaining(name)]);
  });

  test("passes through finally to an outer catch", async () => {
    const functions = "void f() { try { print(1 / 0) } catch (FileNotFoundException e) {} finally { print(1) } }";
    const main = "try { f(); print(2) } catch (ArithmeticException e) { print(3) } finally { print(4) }";
    expect(await printed(main, functions)).toEqual(["1", "3", "4"]);
  });

  test("from a failed conversion is an IncorrectArgumentException too", async () => {
    expect(await printed('try { text2int("") } catch (IncorrectArgumentException e) { print(1) }')).toEqual(["1"]);
  });

  test("from endless recursion names the function's line", async () => {
    const run = printed("f(1)", "int f(int n) { return f(n) + 1 }");
    await expect(run).rejects.toThrow("t.hog:1: LimitError: the recursion is too deep.");
  });
});
