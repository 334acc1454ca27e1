import { expect, test } from "vitest";
import { parseXml } from "../../../lib/oozie/xml/parse.ts";

test("elements, attributes and text know where they begin", () => {
  const root = parseXml("<!-- c -->\r\n<p:a xmlns:p=\"u\"\r\n  x = '1'>\r\n\t<b>t&lt;<![CDATA[<&>]]></b></p:a>", "f");
  expect(root).toMatchObject({ name: "a", namespace: "u", at: { file: "f", line: 2, column: 1 } });
  expect(root.attributes).toEqual({ x: "1" });
  expect(root.attributesAt.x).toMatchObject({ line: 3, column: 8 });
  expect(root.children).toMatchObject([{ text: "t<<&>", at: { line: 4, column: 2 }, textAt: { line: 4, column: 5 } }]);
});

const text = "<a>café\r\nnoir</a>";
const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>${text}`;

test.each([
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${declared("UTF-8")}`)],
  ["UTF-16LE", Buffer.from(`\uFEFF${declared("UTF-16")}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16 with no mark", Buffer.from(text, "utf16le")],
  ["declared Latin-1", Buffer.from(declared("ISO-8859-1"), "latin1")],
  ["Latin-1 that claims to be UTF-8", Buffer.from(declared("UTF-8"), "latin1")],
])("%s is read", (_, bytes) => expect(parseXml(bytes, "f").text).toBe("café\nnoir"));

test.each([
  ["a DOCTYPE", '\n<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "f:2:1: a DOCTYPE is not allowed"],
  ["an unclosed element", "<a>\n<b>\n</a>", "f:3:4: malformed XML: <b>, opened on line 2, must be closed"],
  ["a bare ampersand", "<a><!-- & -->\n${x && y}\n</a>\n", 'f:2:5: malformed XML: "&" starts no known entity'],
  ["an unknown prefix", "<p:a/>", "unbound namespace prefix"],
  ["two roots", "<a/><b/>", "only one root"],
  ["an empty file", "", "f:1:1: "],
  ["deep nesting", "<a>".repeat(100_000), "nested more than 64 deep"],
  ["a huge file", `<a>${"x".repeat(5 * 2 ** 20)}</a>`, "the limit is 4 MiB"],
  ["UTF-8 with a stray byte", Buffer.from("<a>\xc3\xa9\nx\xe9</a>", "latin1"), "f:2:2: this is not UTF-8"],
  ["an unknown encoding", Buffer.from(declared("klingon")), "cannot be read as klingon"],
])("%s is refused", (_, content, message) => expect(() => parseXml(content, "f")).toThrow(message));
