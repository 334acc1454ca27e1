import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { JAVA, needs } from "../../support/needs.ts";
import { bucketFolderWith, objectsIn, onStack, stack } from "../../support/stack.ts";
import { pigSuite } from "./pig-suite.ts";

describe("Pig on a stack", needs(...JAVA), () => {
  let engine;
  beforeAll(async () => {
    engine = await openEngine({ stack: stack.name });
  });
  afterAll(() => engine?.close());

  test("windrow pig works in the bucket, and leaves Pig's jars there for actions", async () => {
    const root = await bucketFolderWith({ a: "hay" });
    const { status, stderr } = await onStack(["pig", "--root", root, "-e", "fs -mv /a /b"]);
    expect(status, stderr).toBe(0);
    expect(await objectsIn(root)).toEqual({ b: "hay" });
    const jars = await engine.store.list(`${engine.home}/jars`, { recursive: true });
    expect(jars.map(({ path }) => path)).toContainEqual(expect.stringMatching(/pig-0\.18\.0\.jar$/));
  });

  pigSuite(() => engine);
});
