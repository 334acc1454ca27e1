import { describe } from "vitest";
import { openEngine } from "../../../lib/runs/open.ts";
import { hasJava } from "../../support/java.ts";
import { stack } from "../../support/stack.ts";
import { pigSuite } from "./pig-suite.ts";

describe.skipIf(!hasJava)("Pig on a stack", () => {
  pigSuite(() => openEngine({ stack: stack.name }), { thorough: false });
});
