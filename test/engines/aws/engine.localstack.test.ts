import { describe } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { stack } from "../../support/stack.ts";
import { engineSuite } from "../engine-suite.ts";

describe("the engine of a stack", () => engineSuite(() => openEngine({ stack: stack.name })));
