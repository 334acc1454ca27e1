import { describe } from "vitest";
import { EmbeddedEngine } from "../../../lib/runs/embedded.ts";
import { hasJava } from "../../support/java.ts";
import { javaSuite } from "./java-suite.ts";

describe.skipIf(!hasJava)("Java on the embedded engine", () => {
  javaSuite(() => new EmbeddedEngine({ workers: 1 }), { thorough: true });
});
