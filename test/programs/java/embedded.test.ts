import { describe } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { JAVA, needs } from "../../support/needs.ts";
import { javaSuite } from "./java-suite.ts";

describe("Java on the embedded engine", needs(...JAVA), () => {
  javaSuite(() => new EmbeddedEngine({ workers: 1 }), { thorough: true });
});
