import { describe } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { hasJava } from "../../support/java.ts";
import { javaSuite } from "./java-suite.ts";

describe.skipIf(!hasJava)("Java on the embedded engine", () => {
  javaSuite(() => new EmbeddedEngine({ workers: 1 }), { thorough: true });
});
