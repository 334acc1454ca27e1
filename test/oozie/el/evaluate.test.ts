import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ElError, evaluate, resolveElement } from "../../../lib/oozie/el/evaluate.ts";
import { workflowScope } from "../../../lib/oozie/el/workflow-scope.ts";
import { parseXml } from "../../../lib/oozie/xml/parse.ts";

const nodes = {
  count: {
    transition: "next",
    data: { rows: "10", "a.b": "x/y", limit: "9" },
    counters: { "org.apache.hadoop.mapreduce.TaskCounter": { MAP_INPUT_RECORDS: 7 }, mine: { bad: 2 } },
  },
};
const scope = workflowScope({
  id: "1-W",
  properties: { n: " 41 ", word: "ab", yes: "True", "user.name": "ada", markup: "<a>&${n}", half: "0.5" },
  root: { folder: "/nowhere", user: "ada" },
  node: async (name) => nodes[name],
});

describe("expressions have the values that JSP 2.0 gives them", () => {
  test.each([
    ["${1 + 2 * 3 - -4}", "11"],
    ["${(1 + 2) * 3 % 5}", "4"],
    ["${10 - 3 - 2}", "5"],
    ["${4 / 2} ${3 div 4} ${1 / 0} ${-7 mod 3}", "2.0 0.75 Infinity -1"],
    ["${1e7} ${.0001} ${1.50} ${9999999.0}", "1.0E7 1.0E-4 1.5 9999999.0"],
    ["${n + 1} ${half + 1} ${null + 1} ${'' * 2} ${-n}", "42 1.5 1 0 -41"],
    ["${9223372036854775807 + 1}", "-9223372036854775808"],
    ["${8 * PB + 1} ${10 * GB}", "9007199254740993 10737418240"],
    ["${n gt 5} ${n gt '5'} ${n == 41.0} ${'a' lt 'B'}", "true false true false"],
    ["${yes == true} ${yes == 'true'} ${not yes} ${!word}", "true false false true"],
    ["${null == null} ${null == ''} ${null lt 1} ${null ge 1} ${null le null}", "true false false false true"],
    ["${empty ''} ${empty null} ${empty word} ${not empty wf:actionData('none')}", "true true false false"],
    ["${true or true and false} ${1 lt 2 == true}", "true true"],
    ["${false && missing} ${true || missing} ${true ? 1 : missing}", "false true 1"],
    ["${false ? 1 : false ? 2 : 3}", "3"],
    ["${false ? word : trim(' x ')} ${true ? wf:id():word}", "x 1-W"],
    ["${'it\\'s'} ${\"}\"} ${'a\\\\b'}", "it's } a\\b"],
    ["\\${n} $n ${'${'} $${n} #{n}", "${n} $n ${ $41 #{n}"],
    ["${\n  n\n}", "41"],
    ["${user.name} ${markup}", "ada <a>&${n}"],
    ["${firstNotNull(wf:conf('none'), 'else')} ${wf:conf('constructor')}.", "else ."],
    ["${wf:actionData('count').rows} ${wf:actionData('count')['a.b']} ${wf:actionData('count').no.no}.", "10 x/y ."],
    ["${hadoop:counters('count')[RECORDS][MAP_IN] + hadoop:counters('count').mine.bad}", "9"],
    ["${hadoop:counters('count')['org.apache.hadoop.mapreduce.TaskCounter'][MAP_IN]}", "7"],
    ["${wf:transition('count')} ${wf:errorCode('count')}.", "next ."],
    ["${toJsonStr(wf:actionData('count'))}", '{"rows":"10","a.b":"x\\/y","limit":"9"}'],
    ["${toPropertiesStr(wf:actionData('count'))}", "rows=10\na.b=x/y\nlimit=9\n"],
    ["${urlEncode('é ~*/')}", "%C3%A9+%7E*%2F"],
  ])("%s", async (text, expected) => expect(await evaluate(text, scope)).toBe(expected));
});

test("timestamp() is the minute, in UTC", async () => {
  const text = await evaluate("${timestamp()}", scope);
  expect(text).toMatch(/^\d{4}-\d\d-\d\dT\d\d:\d\dZ$/);
  expect(Math.abs(Date.now() - Date.parse(text))).toBeLessThan(600_000);
});

test.each([
  ["${wrod}", 'the variable "wrod" is not defined. Did you mean "word"?'],
  ["${constructor}", 'the variable "constructor" is not defined'],
  ["${toString()}", '"toString" is not a function'],
  ["${wf:usr()}", 'Did you mean "wf:user"?'],
  ["${concat('a')}", "concat takes 2 arguments, not 1"],
  ["${word + 1}", '${word + 1}: "ab" is not a whole number'],
  ["${1 and true}", '"1" is not true or false'],
  ["${1 % 0}", "division by zero"],
  ["${word['length']}", '"ab" is not a map'],
  ["${hadoop:counters('none')}", '"none" has not run a job'],
  ["${n = 1}", 'Did you mean "=="?'],
  ["${a${b}}", "expressions do not nest"],
  ["${concat(${b}, 'c')}", "expressions do not nest"],
  ["${'open}", "quotation mark is never closed"],
  ["${n", "never closed"],
  ["${}", "where a value should be"],
  [`\${${"(".repeat(5000)}1}`, "more than 1000 parts"],
])("case %# fails with a reason", async (text, message) => {
  await expect(evaluate(text, scope)).rejects.toThrow(message);
});

test("any text gives a value or an ElError", async () => {
  const pieces = "${ } ( ) [ ] ? : , . ' \\ - + / % < == && ! 1 2.5 n word null empty trim wf:conf".split(" ");
  const texts = fc.array(fc.constantFrom(...pieces)).map((chosen) => `\${${chosen.join(" ")}}`);
  const outcome = (text) => evaluate(text, scope).catch((error) => error);
  const property = fc.asyncProperty(texts, async (text) => {
    const result = await outcome(text);
    return typeof result === "string" || result instanceof ElError;
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("a value stays text in an element, and an error has its position", async () => {
  const resolved = await resolveElement(parseXml('<a b="${n}"><c>${markup}</c></a>', "f.xml"), scope);
  expect(resolved).toMatchObject({ attributes: { b: "41" }, children: [{ text: "<a>&${n}", children: [] }] });
  await expect(resolveElement(parseXml("<a>\n <c>${nope}</c></a>", "f.xml"), scope)).rejects.toThrow(/^f.xml:2:5: /);
});
