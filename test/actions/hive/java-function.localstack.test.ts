import { afterAll, beforeAll, describe } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { hasJava } from "../../support/java.ts";
import { stack } from "../../support/stack.ts";
import { hasTools } from "../../support/tools.ts";
import { hiveSuite } from "./hive-suite.ts";

describe.skipIf(!hasJava || !hasTools("python3"))("Hive on a stack", () => {
  let engine;
  beforeAll(async () => {
    engine = await openEngine({ stack: stack.name });
  });
  afterAll(() => engine?.close());

  hiveSuite(() => engine);
});
