import { describe } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { JAVA, needs } from "../../support/needs.ts";
import { stack } from "../../support/stack.ts";
import { javaSuite } from "./java-suite.ts";

describe("Java on a stack", needs(...JAVA), () => {
  javaSuite(() => openEngine({ stack: stack.name }), { thorough: false });
});
