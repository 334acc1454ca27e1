import { describe } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { hasJava } from "../../support/java.ts";
import { stack } from "../../support/stack.ts";
import { javaSuite } from "./java-suite.ts";

describe.skipIf(!hasJava)("Java on a stack", () => {
  javaSuite(() => openEngine({ stack: stack.name }), { thorough: false });
});
