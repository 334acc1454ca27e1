import { describe } from "vitest";
import { EmbeddedEngine } from "../../../lib/runs/embedded.ts";
import { hasJava } from "../../support/java.ts";
import { pigSuite } from "./pig-suite.ts";

describe.skipIf(!hasJava)("Pig on the embedded engine", () => {
  pigSuite(() => new EmbeddedEngine({ workers: 1 }), { thorough: true });
});
