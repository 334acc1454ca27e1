import { afterAll, beforeAll, describe } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { JAVA, needs } from "../../support/needs.ts";
import { stack } from "../../support/stack.ts";
import { hiveSuite } from "./hive-suite.ts";

describe("Hive on a stack", needs(...JAVA, "python3"), () => {
  let engine;
  beforeAll(async () => {
    engine = await openEngine({ stack: stack.name });
  });
  afterAll(() => engine?.close());

  hiveSuite(() => engine);
});
